"""Whole members: deflection, slender columns, punching, torsion, joints and the fit of bars."""
