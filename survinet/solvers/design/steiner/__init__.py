"""Algorithms for one Steiner tree, on a plain graph with terminals."""
