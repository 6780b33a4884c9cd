"""A resolved study, its plan of chunks, and the computing of one chunk."""
