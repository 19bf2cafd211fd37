"""Town: homes, jobs, stores and hospitals, half a day at a time."""
