"""Writes the source of a loop from a recipe."""
