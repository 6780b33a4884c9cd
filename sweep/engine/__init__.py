"""From a recipe to a compiled loop, and its use on a block. It knows no config or store."""
