"""Benders decomposition by fault. Every capacity method gets its routings and cuts from the subproblems here."""
