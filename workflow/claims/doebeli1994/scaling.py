"""Section 1 and Fig 1b: how outbursts scale with the distance from the threshold, with and without rounding."""

import numpy as np
import pandas as pd

from metachaos.claims import Measurements, NothingToMeasure, Paper, Untestable, claim

from .._guards import having
from .runs import RATIO, inocula, intervals

_QUOTED = Untestable(
    "the paper quotes this from the general theory of intermittency, and not as a result of its model."
)


def _arithmetics(paper: Paper) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The precision study's rows for float64 and for its most digits, by gap, if those digits are enough."""
    study = having(paper.table("precision"), "gap", "digits").set_index("gap")
    if study["digits"].nunique() < 2:
        raise NothingToMeasure("the study has no two precisions to compare")
    *_, fewer, most = (rows for _, rows in study.groupby("digits"))
    if not (abs(fewer["mean_interval"] / most["mean_interval"] - 1) < 0.01).all():
        raise NothingToMeasure(
            "the two highest precisions of the study do not give the same intervals; raise its digits"
        )
    return study[study["arithmetic"] == "float64"], most


def _power(values: pd.Series) -> float:
    """The exponent of the power law that best fits some values against their index."""
    if values.index.nunique() < 2 or not (values.index > 0).all():
        raise NothingToMeasure("a power law needs two or more distances from the threshold, all above 0")
    return float(np.polyfit(np.log(values.index), np.log(values), 1)[0])


@claim(
    "Section 1",
    "In the general theory of intermittency, the timing of the outbursts follows the distance from the threshold to "
    "the power −1/2.",
    kind="quotation",
    figure="precision",
    uses=["precision", "fig1b"],
    finding="We add what this model does. Computed with {digits:.0f} digits, the interval between outbursts goes as "
    "the power {interval:+.2f} of the distance. In ordinary 16-digit arithmetic the power is {rounded:+.2f} over the "
    "same distances, and {closer:+.2f} closer to the threshold.",
    holds=_QUOTED,
    revised="It first failed, as a statement about the frequency of outbursts in this model, under a criterion that "
    "had itself been changed after a first result. The paper does not claim it for this model, so it has no verdict.",
    earlier_verdicts=["fails as printed"],
    earlier_statement="Near the threshold, the frequency of outbursts goes as the distance from it to the power −1/2.",
    in_errata=True,
)
def frequency_scaling(paper: Paper) -> Measurements:
    """Power laws fitted to the precision study of Fig 1b, whose two highest precisions must agree within 1%.

    The distance is the ratio of the equilibria minus 1. Longer float64 runs cover distances from 0.00025 to 0.002.
    Their outbursts swell so slowly that we detect them by the change over a single generation.
    """
    rounded, precise = _arithmetics(paper)
    alternation = paper["fig1b"].replace({"measure.laminar.lag": 1})
    closer = intervals(inocula(alternation, RATIO, [1.00025, 1.0005, 1.001, 1.002]), RATIO)["interval"]
    return {
        "digits": precise["digits"].iloc[0],
        "interval": _power(precise["mean_interval"]),
        "rounded": _power(rounded["mean_interval"]),
        "closer": _power(closer.set_axis(closer.index - 1)),
    }


@claim(
    "Section 1",
    "In the general theory of intermittency, outbursts near the threshold keep about the same size over time, whatever "
    "the distance from it.",
    kind="quotation",
    figure="precision",
    uses=["precision"],
    finding="We add what this model does. With {digits:.0f} digits the median peak lies between {low:,.0f} and "
    "{high:,.0f} at all distances, and the peaks of a run have a standard deviation of up to {scatter:.0%} of it. In "
    "float64 it lies between {rounded_low:,.0f} and {rounded_high:,.0f}.",
    holds=_QUOTED,
    revised="It first held with conditions, as a statement about this model. It comes from the same quotation as "
    "frequency-scaling, and so has no verdict either.",
    earlier_verdicts=["holds with conditions"],
    earlier_statement="Near the threshold, outbursts keep about the same size over time, whatever the distance from "
    "the threshold.",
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


@claim(
    "Section 3, Fig 1b",
    "In Fig 1b, long quiet periods lie between the outbursts.",
    kind="example",
    figure="precision",
    uses=["precision"],
    finding="Their length depends on the number of digits in the computation. Over {phases:.0f} outbursts, one comes "
    "every {rounded:,.0f} generations in a computer's ordinary 16-digit arithmetic, and every {precise:,.0f} with "
    "{digits:.0f} digits, where the quiet periods fill {quiet:.0%} of the time.",
    holds="quiet > 0.5",
    in_errata=True,
)
def fig1b_phases(paper: Paper) -> Measurements:
    """The smallest gap in the precision study, which is that of Fig 1b. Its two highest precisions must agree."""
    rounded, precise = (rows.sort_index().iloc[0] for rows in _arithmetics(paper))
    return {
        "rounded": rounded["mean_interval"],
        "precise": precise["mean_interval"],
        "digits": precise["digits"],
        "phases": precise["phases"],
        "quiet": precise["mean_length"] / precise["mean_interval"],
    }
