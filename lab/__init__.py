"""Many runs of any world: trials, sweeps, comparison, planning and the report."""
