"""Running trials: which to run, where they run, and the journal that they go into."""
