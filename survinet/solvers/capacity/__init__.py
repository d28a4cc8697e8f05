"""Methods for capacity problems."""
