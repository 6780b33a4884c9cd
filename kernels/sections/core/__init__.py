"""The solver that every model of a general section rests on."""
