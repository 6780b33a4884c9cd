"""Freezes and compiles a user's own model, so that it behaves as it does in Python."""
