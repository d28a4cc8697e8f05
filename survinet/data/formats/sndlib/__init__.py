"""SNDlib's two formats, and the network that both describe."""
