"""Writes the manual's generated pages. It is no part of the installed package."""

from pathlib import Path

DOCS = Path(__file__).parents[1]
