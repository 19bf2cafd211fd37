"""Drawing that the window and saved pictures share. None of it needs a display."""
