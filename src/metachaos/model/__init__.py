"""Growth, dispersal, control, the state, and one generation."""
