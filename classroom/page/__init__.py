"""The simulator as one HTML file: --web builds it, and `worker` runs inside it."""
