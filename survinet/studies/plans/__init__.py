"""From a plan to its cells."""
