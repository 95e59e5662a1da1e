"""Where along a parameter something is true."""

import math

import pandas as pd


def stretches(flags: pd.Series) -> list[pd.Index]:
    """The unbroken stretches of the index over which some flags are true."""
    return [stretch.index for _, stretch in flags[flags].groupby((~flags).cumsum()[flags])]


def longest_stretch(flags: pd.Series) -> tuple[float, float]:
    """The least and the greatest value of the first of the longest `stretches`, or NaN if there is none."""
    longest = max(stretches(flags), key=len, default=pd.Index([math.nan]))
    return longest.min(), longest.max()
