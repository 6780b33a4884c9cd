"""Results on disk: a zarr 3 group with a record of each finished chunk. See docs/how-it-works/store.md."""
