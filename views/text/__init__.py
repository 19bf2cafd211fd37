"""Listeners that print lines, or keep the rows of the CSV."""
