"""Populations over time, and the environment above them."""
