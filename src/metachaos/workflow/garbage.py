"""Python's garbage collector would otherwise spend a fifth of a short build going through what is all still in use."""

import atexit
import gc


def collect_rarely(new_objects: int) -> None:
    """Exempt all that exists by now, which is mostly imported modules. Look after so many more, and not at exit."""
    gc.freeze()
    gc.set_threshold(new_objects)
    atexit.register(gc.freeze)
