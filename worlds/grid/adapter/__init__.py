"""The adapter that makes any Population, ours or a student's, into a world."""
