"""Ensembles of runs in whole animals."""
