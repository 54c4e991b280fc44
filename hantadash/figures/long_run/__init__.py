"""Stability maps, basins, eigenvalues and bifurcation diagrams."""
