"""Real data: read the table that [Data] names, as people download it."""
