"""The exact methods. Branch-and-cut has one root LP and one tree, with side constraints or without."""
