"""A model with its start, length and sweep."""
