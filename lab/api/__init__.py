"""The Python API for scripts and notebooks: simulate, start, experiment and fit."""
