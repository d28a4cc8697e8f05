"""The driver that runs every solve, the methods of each kind of problem, and thin adapters to the solvers."""
