"""The capacity problem as mathematical programs: by flows, by metric inequalities, in Pyomo and in CVXPY."""
