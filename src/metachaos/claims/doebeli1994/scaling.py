"""Section 1: how outbursts scale with the distance from the threshold, with and without rounding error."""

import numpy as np
import pandas as pd

from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli1994.runs import RATIO, intervals


def _arithmetics(paper: Paper) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The precision study's rows for float64 and for its most digits, by gap, if those digits are enough."""
    study = paper.study("precision").set_index("gap")
    *_, fewer, most = (rows for _, rows in study.groupby("digits"))
    if not (abs(fewer["mean_interval"] / most["mean_interval"] - 1) < 0.01).all():
        raise ValueError("the two highest precisions of the study do not give the same intervals; raise its digits")
    return study[study["arithmetic"] == "float64"], most


def _power(values: pd.Series) -> float:
    """The exponent of the power law that best fits some values against their index."""
    return float(np.polyfit(np.log(values.index), np.log(values), 1)[0])


@claim(
    "Section 1",
    "Near the threshold, the frequency of outbursts goes as the distance from it to the power −1/2. The paper quotes "
    "this from the general theory of intermittency.",
    uses=["precision", "fig1b"],
    finding="With {digits:.0f} digits the frequency goes as the power {frequency:+.2f} of the distance, so the "
    "interval between outbursts goes as the power {interval:+.2f}. In float64 the interval's power is {rounded:+.2f} "
    "over the same distances, and {closer:+.2f} closer to the threshold.",
    holds="abs(frequency + 0.5) < 0.15",
    conditionally=("abs(interval + 0.5) < 0.15", "The power belongs to the interval between outbursts."),
)
def frequency_scaling(paper: Paper) -> Measurements:
    """Power laws fitted to the precision study of Fig 1b, whose two highest precisions must agree within 1%.

    The distance is the ratio of the equilibria minus 1. Longer float64 runs cover distances from 0.00025 to 0.002.
    Their outbursts swell so slowly that we detect them by the change over a single generation.
    """
    rounded, precise = _arithmetics(paper)
    alternation = paper["fig1b"].replace({"measure.laminar.lag": 1})
    closer = intervals(alternation, RATIO, [1.00025, 1.0005, 1.001, 1.002])["interval"]
    interval = _power(precise["mean_interval"])
    return {
        "digits": precise["digits"].iloc[0],
        "frequency": -interval,
        "interval": interval,
        "rounded": _power(rounded["mean_interval"]),
        "closer": _power(closer.set_axis(closer.index - 1)),
    }


@claim(
    "Section 1",
    "Near the threshold, outbursts keep about the same size over time, whatever the distance from the threshold.",
    uses=["precision"],
    finding="With {digits:.0f} digits the median peak lies between {low:,.0f} and {high:,.0f} at all distances, and "
    "the peaks of a run have a standard deviation of up to {scatter:.0%} of it. In float64 it lies between "
    "{rounded_low:,.0f} and {rounded_high:,.0f}.",
    holds="high < 1.25 * low and scatter < 0.33 and rounded_high < 1.25 * rounded_low",
    conditionally=(
        "high < 1.25 * low and scatter < 0.33",
        "Only with extra digits. In float64, rounding error sets off the outbursts early, while they are still small.",
    ),
)
def outburst_size(paper: Paper) -> Measurements:
    """The highest total between two laminar phases, in the precision study of Fig 1b."""
    rounded, precise = _arithmetics(paper)
    return {
        "digits": precise["digits"].iloc[0],
        "low": precise["peak"].min(),
        "high": precise["peak"].max(),
        "scatter": (precise["sd_peak"] / precise["peak"]).max(),
        "rounded_low": rounded["peak"].min(),
        "rounded_high": rounded["peak"].max(),
    }
