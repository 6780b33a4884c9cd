"""What labels a result: its status, flags and verdict, and how to select from and describe it."""
