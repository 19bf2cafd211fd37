"""Read text files in any common encoding, and write files that are never left half written."""
