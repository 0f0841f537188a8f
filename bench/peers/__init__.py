"""librd beside ANUGA and Clawpack: error against CPU time."""
