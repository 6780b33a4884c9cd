"""Each model's equations, as expressions: for its reference, and for its working."""
