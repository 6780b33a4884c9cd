"""Reads a table as people save it: its header, its units and its numbers."""
