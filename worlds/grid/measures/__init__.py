"""Measures: lockdowns, masks, tracing and vaccines, which act on people between days."""
