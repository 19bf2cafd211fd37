"""--plan: search for a good policy, and compare it with the world's fixed policies."""
