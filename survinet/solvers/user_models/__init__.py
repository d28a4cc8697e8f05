"""Solving models with side constraints, and solving on a solver that the user names."""
