"""The `metachaos` command."""

from metachaos.cli.commands import main

__all__ = ["main"]
