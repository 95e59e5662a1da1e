"""Simulation. `equations.py` is the model; docs/engine.md explains how the rest makes it fast and portable."""
