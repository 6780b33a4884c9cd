"""Feeds models from tables, and writes results as tables."""
