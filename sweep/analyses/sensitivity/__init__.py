"""Ranks a study's inputs by their effect on its outputs."""
