"""A table's way in: reading it, binding its columns to a model's inputs, and judging its rows."""
