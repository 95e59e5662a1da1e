"""Simulation. docs/engine.md explains how it makes the equations of `model/` fast and portable."""
