"""--mark: turn a class's submissions into marks, a page for the teacher, and feedback."""
