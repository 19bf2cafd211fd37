"""Results and reports: from the journal to numbers, tables, charts and a page."""
