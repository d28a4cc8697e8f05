"""The protection problem as mixed-integer linear programs."""
