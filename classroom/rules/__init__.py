"""The rules of the assignment. Each is a short function that yields what it finds wrong."""
