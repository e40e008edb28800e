"""Users' files. `reader` takes a data file through `tables`, `samples` and `leftovers`."""
