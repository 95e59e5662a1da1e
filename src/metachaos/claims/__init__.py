"""What a claim is, how it is found and how it is judged. docs/claims.md documents the public names.

The claims themselves belong to a project, in its `workflow/claims/`.
"""

import lazy_loader

# The names are listed in __init__.pyi, and load on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
