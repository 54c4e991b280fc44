"""The numerical schemes. A new one is a module here, and a line in `catalogue.py`.

Each step is plain Python, which `solvers/fixed/any_model.py` compiles.
"""
