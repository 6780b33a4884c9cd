"""`explore`: a study as a live page."""
