"""One new file makes a statistic, whether it accumulates in each generation or reads the end of a run."""

import os
import shutil
import subprocess
import sys

import pytest

from metachaos.fingerprint import PACKAGE

STATISTIC = """
from metachaos.statistics.statistic import Statistic
from metachaos.tracer.arithmetic import where

class Crowding(Statistic):
    columns = ("crowded_share", "last_rise")
    tallies = ("crowded",)
    findings = ("last_rise",)

    def accumulate(self, census):
        census.tally["crowded"] += where(census.total > 0.5, 1.0, 0.0)

    @staticmethod
    def read_end(end):
        end.found["last_rise"] = end.tail[len(end.tail) - 2, 0] - end.tail[len(end.tail) - 3, 0]

    def measure(self, batch):
        return {
            "crowded_share": batch.tally["crowded"] / batch.scenario.generations,
            "last_rise": batch.found["last_rise"],
        }
"""
USE = """
import metachaos
model = {"growth": {"law": "logistic", "r": 3.9}}
result = metachaos.simulate(metachaos.Scenario.from_dict({"model": model, "initial": 0.3, "generations": 500}))
totals, row = result.trajectory["total"].to_numpy(), result.summary.iloc[0]
print(row["crowded_share"] == (totals > 0.5).mean(), row["last_rise"] == totals[-1] - totals[-2])
"""


@pytest.mark.slow
def test_a_new_file_adds_its_columns(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "metachaos")
    (tmp_path / "metachaos/statistics/crowding.py").write_text(STATISTIC)
    environment = os.environ | {"METACHAOS_CACHE": str(tmp_path / "cache")}
    said = subprocess.check_output([sys.executable, "-c", USE], cwd=tmp_path, env=environment, text=True)
    assert said == "True True\n"
