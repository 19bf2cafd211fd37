"""Planning: the search for a good policy, and its judging."""
