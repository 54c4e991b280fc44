"""The four published models' closed forms. Only solvers/ and analysis/ import them."""
