"""The papers' statements. Each is a function that measures, and a criterion that turns its numbers into a verdict."""
