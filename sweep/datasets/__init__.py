"""What charts, exports and the command line all do with a Dataset of results."""
