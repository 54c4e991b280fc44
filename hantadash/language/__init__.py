"""The language in which models are written, and the models that ship."""
