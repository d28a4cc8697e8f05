"""Separation: a module for each cut family. families.py lists them."""
