"""The problems: their statements, checks, results and formulations."""
