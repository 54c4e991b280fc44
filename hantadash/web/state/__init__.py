"""What the page shows, and how links, files and uploads hold it."""
