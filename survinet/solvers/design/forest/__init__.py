"""Steiner forests: a master problem that says which terminal sets share a tree, and a Steiner tree for each group."""
