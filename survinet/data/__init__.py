"""Networks, and the files and graphs that they come from."""
