"""Arithmetic that compiles and differentiates, with the same bits on every CPU."""
