"""From a grid to a plan of which column holds what."""
