"""Solving models that users have extended, and solving on a solver that they name."""
