"""What the subcommands of `metachaos` do. Each module is imported only when its command runs."""
