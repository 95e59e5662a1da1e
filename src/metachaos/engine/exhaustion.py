"""Recognise that memory has run out, which each library says in its own way."""

import errno

_SYMPTOMS = (
    "MemoryError",  # in what a subprocess printed
    "bad_alloc",  # C++
    "Out of memory",  # Arrow
    "Cannot allocate memory",
    "failed to map segment",  # a library that is being imported
    "can't start new thread",  # each needs room for its stack
    "Failed to launch worker thread",  # Arrow
)


def is_out_of_memory(error: BaseException) -> bool:
    """Whether an error, or the one that caused it, comes from a lack of memory or of threads."""
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
        return True
    if any(sign in str(error) for sign in _SYMPTOMS):
        return True
    return error.__cause__ is not None and is_out_of_memory(error.__cause__)
