"""Where flights could come into conflict: the geometry, and the index of who is where and when."""
