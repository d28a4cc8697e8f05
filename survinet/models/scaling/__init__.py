"""The units in which solvers see a problem.

Solvers have absolute tolerances, so an answer would depend on the user's units. Numbers therefore go in by a power of
two, which loses nothing, and a bound comes out less its safety margin.
"""
