"""The last steps of every reader, on the whole network: costs, links listed both ways, and doubts."""
