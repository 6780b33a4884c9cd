"""Results on disk, as a zarr 3 group: see docs/how-it-works/store.md."""
