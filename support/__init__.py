"""Plumbing that students need not read: settings, files, the terminal, and students' code."""

from support import old_names  # noqa: F401  # importing it makes the released names work
