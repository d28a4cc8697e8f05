"""Maps: each format gives its features, and joining.py makes a network of them."""
