"""The three ways to compute: on arrays, lazily, and into a store on any scheduler."""
