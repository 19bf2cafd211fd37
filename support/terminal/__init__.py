"""The terminal: notes, errors, printed tables and printed commands."""
