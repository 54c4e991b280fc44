"""A folder for each tab, what they share, and the registry that lists them."""
