"""Questions about a network as it stands, which need no solver."""
