"""The solvers. All compiled code lives here; `simulate` and `simulate_batch` are the ways in."""
