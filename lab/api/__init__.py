"""The way in from a script or a notebook: simulate, start and experiment."""
