"""Problems as models that users extend with side constraints: what all kinds have in common."""
