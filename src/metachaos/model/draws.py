"""What a model uses random numbers for."""

from enum import IntEnum


class Purpose(IntEnum):
    """Each use of randomness has a stream of its own."""

    INITIAL = 1
    PATCHES = 2
    NOISE = 3
    TANGENT = 4
    MUTATION = 5
