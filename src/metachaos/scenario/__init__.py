"""A model with its start, length and sweep: how it is validated and changed, and the numbers of its runs."""
