"""What a study knows of each kind of problem. registry.py lists them."""
