"""Separation of cuts that need no subproblem."""
