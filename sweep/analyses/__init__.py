"""Sensitivity, reliability, and models on the rows of a table."""
