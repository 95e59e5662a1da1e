"""Import matplotlib whatever MPLBACKEND says."""

import os
import sys
from contextlib import suppress


def import_matplotlib() -> None:
    """Import matplotlib, which on its own refuses to load if MPLBACKEND names a backend that is not installed.

    Pages need no backend. The variable stays as it was, and a backend that exists stays chosen for the user's plots.
    """
    if "matplotlib" in sys.modules or not os.environ.get("MPLBACKEND"):
        return
    backend = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend
