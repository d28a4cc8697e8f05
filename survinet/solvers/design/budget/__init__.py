"""The most value within a budget, and of such designs the cheapest."""
