"""A student's code: finding it, loading it, and explaining its mistakes."""
