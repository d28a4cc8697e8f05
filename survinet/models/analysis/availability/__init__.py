"""The probability that a network is split, where links fail independently: K-terminal unreliability."""
