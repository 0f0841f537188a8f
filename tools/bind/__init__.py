"""Sources that are generated from the public headers."""
