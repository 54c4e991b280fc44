"""Equilibria, R0, and where they change: maps and bifurcations."""
