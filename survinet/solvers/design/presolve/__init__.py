"""Reductions that keep an optimum, and the postsolve that undoes them."""
