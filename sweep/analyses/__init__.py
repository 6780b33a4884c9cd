"""Studies on top of the engine: sensitivity, reliability, and comparison with tests."""
