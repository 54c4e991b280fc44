"""One module for each panel, or for each group that shows one result."""
