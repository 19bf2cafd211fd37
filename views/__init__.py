"""Listeners that show a world or write it down. None of them changes it."""
