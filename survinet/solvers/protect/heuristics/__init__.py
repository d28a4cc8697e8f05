"""Quick paths, and local search on them."""
