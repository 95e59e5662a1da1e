"""`python -m metachaos` is the `metachaos` command."""

from metachaos.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
