"""The view as names and texts: reading and writing the page's state, links and files."""
