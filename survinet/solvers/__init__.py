"""The methods, what runs them, and thin adapters to HiGHS and SCIP."""
