"""How --check works: it builds small grids, watches the model, and reports. See checks/ too."""
