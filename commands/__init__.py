"""The command line: its options, and choosing what to do."""
