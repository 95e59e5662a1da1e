"""Ticks of very large or small numbers."""

from matplotlib.ticker import ScalarFormatter


class OwnPowers(ScalarFormatter):
    """Writes the power of ten at each tick, and not once at the end of the axis, where it meets other text."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        """The label of a tick."""
        digits, power = super().__call__(x, pos), super().get_offset()
        return "0" if power and x == 0 else digits + power.removeprefix("1")

    def get_offset(self) -> str:
        """Nothing stands at the end of the axis."""
        return ""
