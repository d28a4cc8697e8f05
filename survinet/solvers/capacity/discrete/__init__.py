"""Whole modules and setup costs: branch-and-cut on what is bought, with the faults as its oracle."""
