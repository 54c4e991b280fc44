"""Where a start ends up, what happens on the way, and what would change that."""
