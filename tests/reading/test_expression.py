import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metachaos.errors import ScenarioError
from metachaos.reading.expression import number
from metachaos.reading.fields import patch_indices, patch_ranges


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("26/7", 26 / 7), ("1e-3", 0.001), ("1.0E3", 1000), ("010", 10), ("007/2", 3.5), (".5", 0.5), (" +2 ", 2)],
        *[("−0.2", -0.2), ("1e−3", 0.001), ("2^10", 1024), ("-2**2", -4), ("2×3", 6), ("1_000", 1000), ("max(1,2)", 2)],
        *[("exp(2.9)", 18.17414536944306), ("ln(e)", 1), ("1 + sqrt(8)", 1 + math.sqrt(8)), ("pi", math.pi)],
    ],
)
def test_arithmetic(text, value):
    assert number(text) == value


@pytest.mark.parametrize(
    "text",
    [
        *["__import__('os').getcwd()", "().__class__", "[1][0]", "1 if 1 else 2", "lambda: 1", "exp.real", "exp(x=1)"],
        *["9**9**9**9", "1/0", "log(-1)", "(-8)**0.5", "1e999", "nan", ".inf", "True", "1j", "", "1 # 2", "1%", "0x10"],
        *["(" * 240 + "1" + ")" * 240, "-" * 400 + "1", "1+" * 300 + "1", "1\0", True, None, [1], 10**400],
    ],
    ids=lambda text: repr(text)[:30],
)
def test_anything_else_is_refused(text):
    with pytest.raises(ScenarioError):
        number(text)


def combined(parts):
    (left, x), sign, (right, y) = parts
    return f"({left}){sign}({right})", {"+": x + y, "-": x - y, "*": x * y}[sign]


SUMS = st.recursive(
    st.integers(-9, 9).map(lambda n: (f"{n}/4", Fraction(n, 4))),
    lambda smaller: st.tuples(smaller, st.sampled_from("+-*"), smaller).map(combined),
    max_leaves=10,
)
TOKENS = [*"0123456789.+-*/()e ,^_'[]:−", "exp(", "log(", "min(", "**", "N", "lambda", "\n"]


@given(SUMS)
def test_sums_and_products_agree_with_exact_fractions(example):
    assert number(example[0]) == example[1]


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_reads_back(value):
    assert number(repr(value)) == number(f"({value!r})") == value


@given(st.text() | st.lists(st.sampled_from(TOKENS)).map("".join))
def test_any_text_gives_a_finite_number_or_a_message_with_a_fix(text):
    try:
        assert math.isfinite(number(text))
    except ScenarioError as error:
        assert "; " in str(error) or "argument" in str(error)


@given(st.sets(st.integers(0, 60), min_size=1))
def test_patch_ranges_read_back(indices):
    assert patch_indices(patch_ranges(sorted(indices))) == sorted(indices)


@given(st.lists(st.text() | st.text("0123456789-–. ") | st.integers() | st.floats() | st.none(), max_size=4))
def test_any_patch_list_gives_sorted_indices_or_a_message_with_a_fix(items):
    try:
        indices = patch_indices(items)
    except ScenarioError as error:
        assert "; " in str(error)
    else:
        assert indices == sorted(set(indices))
        assert all(0 <= index < 100_000 for index in indices)
