"""Reads the frame forces that ETABS and SAP2000 export, as the actions of design models."""

from sweep.tables.forces.columns import HEADER_NAMES, is_own_column
from sweep.tables.forces.conversion import with_forces
from sweep.tables.forces.notes import merged_storeys

__all__ = ["HEADER_NAMES", "is_own_column", "merged_storeys", "with_forces"]
