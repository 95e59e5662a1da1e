"""Counts, and estimates of time and memory, in words."""

_UNITS = (("year", 365 * 86400), ("day", 86400), ("hour", 3600), ("minute", 60), ("second", 1))
_PLURALS = {"study": "studies", "trajectory": "trajectories"}


def counted(count: int, noun: str) -> str:
    """Such as `1 study` or `3 studies`."""
    return f"{count:,} {noun if count == 1 else _PLURALS.get(noun, noun + 's')}"


def duration(seconds: float) -> str:
    """A time in its largest unit, and never less than a second.

    Example:
        >>> duration(0.01), duration(5400), duration(5.1e14)
        ('1 second', '1.5 hours', '16,000,000 years')
    """
    seconds = max(seconds, 1)
    unit, length = next((unit, length) for unit, length in _UNITS if seconds >= length)
    count = _two_digits(seconds / length)
    return f"1 {unit}" if count == "1" else f"{count} {unit}s"


def size(count: float) -> str:
    """A number of bytes.

    Example:
        >>> size(234e6), size(2.58e9)
        ('230 MB', '2.6 GB')
    """
    return f"{_two_digits(count / 1e6)} MB" if count < 1e9 else f"{_two_digits(count / 1e9)} GB"


def _two_digits(value: float) -> str:
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.1f}".removesuffix(".0")
