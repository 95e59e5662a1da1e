"""A tape against the same arithmetic in mpmath."""

import mpmath
import numpy as np
import pytest

from metachaos.tracer.arithmetic import cos_turns, exp, log, maximum, sqrt
from metachaos.tracer.precise import Tape


def repeated(function, digits, values):
    tape = Tape(digits)
    x = tape.variable()
    y = function(x)
    for value in values:
        tape.repeat([x], [tape.rounded(value)])
        mantissa, exponent = y.value.as_mantissa_exp()
        yield mpmath.ldexp(int(mantissa), int(exponent))


@pytest.mark.parametrize("digits", [22, 40, 160])
def test_a_tape_has_the_bits_of_mpmath(digits):
    values = np.random.default_rng(1).uniform(0.01, 9, 2000).tolist()
    with mpmath.workdps(digits):
        found = repeated(lambda x: exp(-x / 3.0) - log(1.0 / x) * sqrt(maximum(x, 2.0)), digits, values)
        exact = map(mpmath.mpf, values)
        assert list(found) == [mpmath.exp(-x / 3) - mpmath.log(1 / x) * mpmath.sqrt(max(x, 2)) for x in exact]


def test_a_wave_has_all_its_digits():
    with mpmath.workdps(50):
        (found,) = repeated(cos_turns, 50, [0.125])
        assert abs(found - mpmath.sqrt(0.5)) < 1e-49
