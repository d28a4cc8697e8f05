"""Thin adapters to the solvers. Nothing here knows a network."""
