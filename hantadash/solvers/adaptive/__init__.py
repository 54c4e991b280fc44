"""The scheme `auto`: Radau collocation on adaptive steps."""
