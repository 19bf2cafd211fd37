"""How --check works: the small grids that it builds, and how it watches a model on them."""
