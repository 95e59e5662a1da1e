"""`python -m metachaos` is the `metachaos` command."""

from metachaos.cli import main

raise SystemExit(main())
