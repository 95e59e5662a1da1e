"""Python's garbage collector would otherwise spend a tenth of a short build going through the libraries."""

import gc


def collect_rarely() -> None:
    """Exempt all that exists by now, which is mostly imported modules, and look at new objects less often."""
    gc.freeze()
    gc.set_threshold(10_000)
