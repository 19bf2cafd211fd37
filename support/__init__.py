"""Plumbing that students need not read: settings, files, the terminal, and students' code."""

from support import old_paths  # noqa: F401  # importing it makes the old paths work
