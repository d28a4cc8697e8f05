"""Methods for design problems."""
