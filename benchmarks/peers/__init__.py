"""The benchmark's work as one would write it without metachaos, each way as fast as we could make it."""
