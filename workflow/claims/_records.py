"""Read the tables of `records` studies, on which the papers' warning about short records and fitted models rests."""

import pandas as pd

from metachaos.claims import Measurements

from ._guards import having, some

_NOISE = "noise.sigma"


def flat_share(records: pd.DataFrame, length: int) -> float:
    """The share of the records of one length that look stable."""
    return float(some(records[records["length"] == length], f"no record has {length} generations")["flat"].mean())


def fitted_shares(records: pd.DataFrame) -> Measurements:
    """What is fitted to the earliest and the latest records, without noise and with the least that was tried."""
    records = having(records, _NOISE, "start", "growth.r").sort_values([_NOISE, "start"])
    clean = some(records[records[_NOISE] == 0], "no run is free of noise")
    noisy = some(records[records[_NOISE] > 0], "no run has noise")
    noisy = noisy[noisy[_NOISE] == noisy[_NOISE].min()]
    early, late = clean.iloc[0], clean.iloc[-1]
    return {
        "runs": early["records"],
        "stable": early["stable"],
        "early": early["fitted_chaotic"],
        "misled": early["misled"],
        "rate": early["growth.r"],
        "late": late["fitted_chaotic"],
        "late_unidentified": late["unidentified"],
        "noise": noisy[_NOISE].iloc[0],
        "noisy_stable": noisy["stable"].iloc[0],
        "noisy_early": noisy["fitted_chaotic"].iloc[0],
        "noisy_late": noisy["fitted_chaotic"].iloc[-1],
        "noisy_late_rate": noisy["growth.r"].iloc[-1],
    }
