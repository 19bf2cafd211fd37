"""Files: reading text however it was saved, and writing whole or not at all."""
