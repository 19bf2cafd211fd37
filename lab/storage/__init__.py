"""Manage the --out folder: its files, and whether an experiment may reuse its stored trials."""
