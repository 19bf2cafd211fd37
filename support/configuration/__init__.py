"""Settings: INI files, the values they may hold, and the tables they name."""
