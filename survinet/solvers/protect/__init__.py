"""Methods for protection problems."""
