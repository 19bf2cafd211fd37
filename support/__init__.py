"""Plumbing that students need not read: options, forgiving readers, safe writing."""
