"""The --out folder: what it holds, and whether an experiment may carry it on."""
