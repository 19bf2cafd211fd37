"""--mark: from a class's download to marks, a page for the teacher, and feedback."""
