"""The ways to find a probability of failure at every point of a grid."""
