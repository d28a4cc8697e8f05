"""The file formats of networks, each in a module that recognises and parses it. registry.py lists them."""
