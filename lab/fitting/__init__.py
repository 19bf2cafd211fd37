"""--fit: find the settings with which a model could have made real data, with their ranges."""
