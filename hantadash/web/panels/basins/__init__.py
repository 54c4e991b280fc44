"""The Basins tab."""
