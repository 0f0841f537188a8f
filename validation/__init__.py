"""librd against exact solutions, laboratory data and field surveys. `make validate` runs it."""
