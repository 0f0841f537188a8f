"""Scripts for maintainers and for the examples."""
