"""The public verbs. The command line only calls these."""
