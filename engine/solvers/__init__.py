"""Searching for the best plans. `solve.solve` runs them all."""
