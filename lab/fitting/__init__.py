"""--fit: find the settings with which a model could have made real data, and say how sure that is."""
