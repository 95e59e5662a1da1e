"""Chaos, its control and its evolution in populations. docs/api.md documents the names listed here.

They and the names in `metachaos.analysis` and `metachaos.claims` are the public interface. Everything else may change.
"""

import lazy_loader

# The names are listed in __init__.pyi, and load on first use, so that a command starts without the numerical libraries.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
