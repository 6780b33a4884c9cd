"""Compares models with tables of tests."""
