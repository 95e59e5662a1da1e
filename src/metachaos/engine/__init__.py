"""Simulate many runs at once: a compiled kernel for each model, the driver that calls it, and threads of batches."""
