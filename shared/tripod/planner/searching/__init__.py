"""The path of every request: its places, its day, the search, and the legs found, as columns."""
