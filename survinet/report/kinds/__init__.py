"""What each kind of answer shows. registry.py lists them."""
