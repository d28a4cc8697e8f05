"""Rasters of costs or heights, and the links' cheapest ways across them."""
