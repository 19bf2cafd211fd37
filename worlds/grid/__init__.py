"""The grid as a world: model.py behind an adapter, or its built-in rules in arrays."""
