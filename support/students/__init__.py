"""A student's code: finding it, loading it, and putting its slips into words."""
