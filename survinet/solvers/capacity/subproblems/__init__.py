"""The Benders subproblems: routing each state over given capacities."""
