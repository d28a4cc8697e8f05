"""Benders decomposition by fault, for continuous capacity: the master problem, and what feeds it."""
