"""Text, files and size caps, which every layer uses."""
