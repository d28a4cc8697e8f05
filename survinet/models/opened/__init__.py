"""Problems as models that users extend: what the three have in common."""
