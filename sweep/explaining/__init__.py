"""The working behind one point, for a checker to follow."""
