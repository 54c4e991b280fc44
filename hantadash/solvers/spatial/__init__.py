"""Runs on a grid of cells, with diffusion between them."""
