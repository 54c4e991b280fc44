"""A model in space."""
