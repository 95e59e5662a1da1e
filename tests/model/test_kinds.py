"""The textbook laws, and what a new kind must have."""

from abc import abstractmethod
from typing import Literal

import numpy as np
import pytest
from models import only_run, scenario, states

from metachaos import MetachaosError
from metachaos.model.control import Control
from metachaos.model.kind import Kind
from metachaos.reading.kinds import Kinds


@pytest.mark.parametrize(
    ("growth", "step"),
    [
        ({"law": "ricker", "r": 3, "K": 100}, lambda N: N * np.exp(3 * (1 - N / 100))),
        ({"law": "ricker", "lambda": 5, "K": 100}, lambda N: N * 5 ** (1 - N / 100)),
        ({"law": "beverton_holt", "lambda": 3, "K": 100}, lambda N: 3 * N / (1 + N / 50)),
        ({"law": "beverton_holt", "lambda": 3, "a": 0.02}, lambda N: 3 * N / (1 + N / 50)),
    ],
)
def test_textbook_forms(growth, step):
    orbit = states(scenario({"growth": growth}, 7, 20))[:, 0]
    np.testing.assert_allclose(orbit[1:], step(orbit[:-1]), rtol=1e-12)


def test_a_capacity_replaces_q():
    of = scenario({"growth": {"law": "ricker", "r": 1.5, "q": 5}, "mutant": {"density": 1, "growth": {"K": 40}}})
    assert only_run(of.data()["model"], transient=500)["mean_total"] == pytest.approx(40)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"growth": {"law": "logistic", "r": 3, "K": 10}}, r"r \* \(1 - N / K\)' or .*1 \+ r"),
        (
            {
                "patches": 6,
                "growth": {"law": "logistic", "r": 3},
                "dispersal": {"kind": "matrix", "matrix": [[0.166667] * 6] * 6},
            },
            r"adds up to 1\.000002.*1/6",
        ),
    ],
)
def test_advice(model, message):
    with pytest.raises(MetachaosError, match=message):
        scenario(model)


@pytest.mark.usefixtures("new_kinds")
def test_a_control_that_acts_nowhere_is_an_error():
    with pytest.raises(TypeError, match="acts at no stage"):

        class Idle(Control):
            kind: Literal["idle"]


@pytest.mark.usefixtures("new_kinds")
def test_a_kind_without_its_equation_is_an_error():
    class Base(Kind):
        @abstractmethod
        def move(self): ...

    class Lame(Base):
        kind: Literal["lame"]

    with pytest.raises(TypeError, match="Lame lacks move"):
        list(Kinds(Base, "kind"))
