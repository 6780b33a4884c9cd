"""Each design code's named constants and shared clauses."""
