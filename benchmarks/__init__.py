"""Speed beside peers, and known answers at full size. See docs/benchmarks.md."""
