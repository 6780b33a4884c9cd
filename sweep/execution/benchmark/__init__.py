"""What `sweep bench` measures: a study at a telling size, and a function of the user's."""
