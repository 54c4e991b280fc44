"""Questions asked of the models: maps, basins, bifurcations, convergence and more."""
