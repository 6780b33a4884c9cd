"""`sweep upgrade`: rewrites a config for version 2, and proves that its results are the same."""
