"""The terminal: the command line, notes, errors and printed tables."""
