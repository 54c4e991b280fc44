"""The four models: their equations, equilibria and thresholds."""
