"""Analysis beyond the summary table. docs/api.md documents these names."""

import lazy_loader

# The names are listed in __init__.pyi, and load on first use, so that reading a study's keys does not load the engine.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
