"""Lower bounds that need no branching: combinatorial, by dual ascent, Lagrangian, and from LP duals."""
