"""The reference that a build is checked against, and how a build differs from it."""
