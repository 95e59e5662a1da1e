"""Formulas as typed in R, MATLAB, NumPy and papers: each works, or is corrected without a change of meaning."""

import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from models import scenario, states

from metachaos.errors import ScenarioError
from metachaos.reading.expression import CHANCE, ROUNDED, calls, evaluate, number, parse
from metachaos.reading.grammar import ARITY
from metachaos.reading.habits import translated

pytestmark = pytest.mark.filterwarnings("error")

N, P, r, K, a, t = 0.7, -2.6, 3.1, 5.0, 0.4, 9.0
VALUES = {"N": N, "P": P, "r": r, "K": K, "a": a, "t": t}
Z, U = -1.3, 0.27  # what normal() and uniform() give here


def draw(name, _, *arguments):
    """Numbers that tell the draws and their arguments apart."""
    return {"normal": Z, "uniform": U}.get(name) or sum(100**place * x for place, x in enumerate(arguments, 1))


def value(formula):
    return evaluate(parse(formula), VALUES | {CHANCE: draw}, ROUNDED)


def refusal(formula):
    with pytest.raises(ScenarioError) as error:
        scenario({"growth": {"next": {"N": formula, "P": "r * K * a"}, "r": r, "K": K, "a": a}})
    return error.value.problem


WORKING = {
    "np.exp(N) + numpy.log(K) + math.sqrt(r)": math.exp(N) + math.log(K) + math.sqrt(r),
    "np.pi + math.e + 10 * π": 11 * math.pi + math.e,
    "np.maximum(N, P) + np.minimum(N, P) * np.power(N, a) + np.arctan(P)": N + P * N**a + math.atan(P),
    "np.random.normal() + np.random.binomial(K, a)": Z + 100 * K + 10_000 * a,
    "ifelse(N > 1, r, K) + pmin(N, P) + ceiling(P)": K + P - 2,
    "mod(P, 2) + 10 * (P %% -2) + 100 * (t % 4)": 1.4 - 6 + 100,
    "r * N % 1": (r * N) % 1,
    "(r * P) %% 1 + r * (P %% 1)": r * P % 1 + r * (P % 1),
    "mod(7,3) + pow(2,3) + 7%-3 + min(3,1,2) + binomial(10,0.5)": 1 + 8 - 2 + 1 + 6000,
    "pow(P, 3) + log10(1000) + sign(P)": P**3 + 3 - 1,
    "min(r, K, N, a, 1) + max(P, a, K, r)": a + K,
}
CORRECTED = {
    # R
    "rnorm(1,0,r)": r * Z,
    "N * exp(rnorm(1, sd = a, mean = r))": N * math.exp(r + a * Z),
    "2 / rnorm(length(N), 1, r + a)": 2 / (1 + (r + a) * Z),
    "runif(1, a, r) * runif(1)": (a + (r - a) * U) * U,
    "rpois(1, lambda = r * N)": 100 * r * N,
    "rbinom(1, K, a)": 100 * K + 10_000 * a,
    "rlnorm(1, 0, a)": math.exp(a * Z),
    "log(8,2)": 3,
    "1 / log(K, base = 10)": 1 / math.log10(K),
    "plogis(P)": 1 / (1 + math.exp(-P)),
    "as.integer(P)": -2,
    "r * P %% 1": r * (P % 1),
    "K / t %/% 2": K / 4,
    "if (N > 1) a else r * N": r * N,
    "ifelse(N < 1 & P > 0 | K == 5, a, r)": a,
    "ifelse(!(N > 1), a, r)": a,
    "ifelse(N = 0, a, r)": r,
    "max(c(N, P, a))": N,
    "N[t+1] <- r*N[t]*(1-N[t])": r * N * (1 - N),
    "N[i] <- r*N[i-1]*P[i - 1]": r * N * P,
    "N_next <- r*N": r * N,
    # MATLAB
    "r.*N.*(1-N)": r * N * (1 - N),
    "r*N./(1+N.^2);": r * N / (1 + N**2),
    "N(n+1) = r*N(n)*sin(t)": r * N * math.sin(t),
    "r*N % logistic growth": r * N,
    "N ~= 1": 1,
    "N + a*randn - rand(1)": N + a * Z - U,
    "randn()": Z,
    "normrnd(r, a) + poissrnd(K) + binornd(K, a)": r + a * Z + 200 * K + 10_000 * a,
    "rem(P, 2) + fix(P)": math.fmod(P, 2) - 2,
    # Python and NumPy
    "N = r*N*(1-N)": r * N * (1 - N),
    "N *= 1 + r": N * (1 + r),
    "int(P) + 10 * int(r)": 28,
    "K * P // 2": K * P // 2,
    "a if N > 1 else r if P < 0 else K": r,
    "(N > 0) and (P > 0) or not N > 1": 1,
    "np.where((N > 0) & ~(P > 0), a, r)": a,
    "np.random.normal(0, a) + rng.normal(loc=1, scale=r)": a * Z + 1 + r * Z,
    "np.random.uniform(a, K) + random.random()": a + (K - a) * U + U,
    "np.random.poisson(lam=r)": 100 * r,
    "normal(0, 1.5)": 1.5 * Z,
    "np.clip(r, 0, 1) + max([N, P])": 1 + N,
    "round(r * N, 1)": round(r * N, 1),
    "np.log2(K) + np.sinh(N) + cosh(P) + np.square(P)": math.log2(K) + math.sinh(N) + math.cosh(P) + P * P,
    # Papers and spreadsheets
    "2N": 2 * N,
    "N²": N**2,
    "K N⁻¹ + N²(1 − N)": K / N + N**2 * (1 - N),
    "r*N(1-N)": r * N * (1 - N),
    "rN(1 - N/K)": r * N * (1 - N / K),
    "rN*(1-N)": r * N * (1 - N),
    "(1+a)(1-N)N": (1 + a) * (1 - N) * N,
    "N exp[r(1 - N/K)]": N * math.exp(r * (1 - N / K)),
    "N_{t+1} = N_t e^{r(1-N_t)}": N * math.exp(r * (1 - N)),
    "sin(2π t/4)": 1,
    "1 - |2N - 3|": 1 - abs(2 * N - 3),
    "=IF(N<>1, EXP(N), 0)": math.exp(N),
    "5% + N": 0.05 + N,
    # Commas and points
    "0,5*N": 0.5 * N,
    "exp(-0,5N)": math.exp(-0.5 * N),
    "log(N + 0,5)": math.log(N + 0.5),
    "binomial(K, 0,1)": 100 * K + 1000,
    "poisson(2,1)": 210,
    "1.500,0": 1500,
    "1,500.25 * N": 1500.25 * N,
    "1.000.000": 1e6,
    "1,000,000": 1e6,
}


@pytest.mark.parametrize("formula", WORKING)
def test_what_works(formula):
    assert value(formula) == pytest.approx(WORKING[formula], rel=1e-14)


@pytest.mark.parametrize("formula", CORRECTED)
def test_a_corrected_formula_parses_and_means_the_same(formula):
    corrected = re.search(r"(?:write|as in) '([^']*)'$", refusal(formula))[1]
    assert value(corrected) == pytest.approx(CORRECTED[formula], rel=1e-14)


@pytest.mark.parametrize(
    ("formula", "rule"),
    [
        *((unclear, "put brackets round a divisor") for unclear in ("1/2N", "e^2N", "N*e^-r(1-N)", "a/K(1+N)")),
        ("e^-aP", r"write \(a \* P\) in its place"),
        *((indexed, "a time or an index") for indexed in ("N(1)", "N[P]", "N[N > 0]", "N[t] = N[t-1] * P[t]")),
        *((change, "only the next value") for change in ("dN = r*N", "dN/dt = r*N", "N' = r*N")),
        *((matrix, "one formula for each stage") for matrix in ("A @ n", "A %*% n", "np.dot(A, n)")),
        ("rnorm(10, 0, r)", r"as mean \+ sd \* normal\(\)"),
        ("uniform(normal(), 2)", "scale it instead"),
        ("N / max(N)", "only its own patch"),
        ("min(N, 0,5)", "put one after each, and write decimals with a point"),
        ("N or P", r"write \* for a product|use numbers"),
        ("sinh(" * 30 + "N" + ")" * 30, r"write sinh\(x\) as"),
        ("r.max * N", "a name cannot have a point"),
        ("N*1-N)", r"'\)' too many"),
    ],
)
def test_what_could_mean_two_things_gets_a_rule_and_no_formula(formula, rule):
    assert re.search(rule, problem := refusal(formula))
    assert not re.search(r"(write|as in) '[^']*'$", problem)


@pytest.mark.parametrize(
    "name", ["asin", "acos", "atanh", "atan2", "erf", "gamma", "rexp", "dnorm", "binom", "cot", "sqr", "LOG", "rK"]
)
def test_no_function_is_offered_for_another(name):
    assert f"'{name}' is not a known function; use numbers" in refusal(f"{name}(N)")


@pytest.mark.parametrize(("slip", "meant"), [("poison", "poisson"), ("sqtr", "sqrt"), ("cosine", "cos")])
def test_a_slip_of_the_fingers_is_named(slip, meant):
    assert refusal(f"{slip}(N)").endswith(f"did you mean '{meant}'?")


def combined(parts):
    (left, x), (sign, operation), (right, y) = parts
    return f"({left}){sign}({right})", operation(x, y)


SIGNS = [
    (".*", lambda x, y: x * y),
    ("", lambda x, y: x * y),
    (" - ", lambda x, y: x - y),
    ("² + ", lambda x, y: x * x + y),
]
ATOMS = [("N[t]", N), ("2P", 2 * P), ("int(P)", -2), ("rnorm(1, a, r)", a + r * Z), ("a if N > 1 else K", K)]


@given(
    st.recursive(st.sampled_from(ATOMS), lambda x: st.tuples(x, st.sampled_from(SIGNS), x).map(combined), max_leaves=6)
)
def test_habits_keep_their_meaning_when_they_are_mixed(example):
    assert value(translated(example[0], VALUES)) == pytest.approx(example[1], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("growth", "message"),
    [
        ({"formula": "N = r*N*(1-N)", "r": 3}, r"is per capita, by next: \{N: 'r \* N \* \(1 - N\)'\}"),
        ({"next": {"N": "r * N / K"}, "r": 3, "K": "2*r"}, "K: '2.r' is not a number, .* move it under 'let'"),
        ({"formula": "r / K", "r": 3, "K": "2*r"}, "K: .* write it into a 'formula', or under 'let'"),
        ({"law": "ricker", "r": 3, "K": "2*r"}, "K: .* under 'let' beside 'next'"),
        ({"next": {"n": "A @ n"}, "A": [[0, 2], [0.5, 0]]}, "A: is a matrix, .* one formula for each stage"),
    ],
)
def test_what_stands_in_the_wrong_place(growth, message):
    with pytest.raises(ScenarioError, match=message):
        scenario({"growth": growth})


def test_a_parameter_or_variable_named_like_a_function_keeps_its_meaning():
    names = [*ARITY, "ifelse", "power", "np", "math", "π", "rand"]
    growth = {"formula": " + ".join(names) + " + sign(-sign) + 7 % mod", **dict.fromkeys(names, 2)}
    assert states(scenario({"growth": growth}, 1, 2)).ravel().tolist() == [1, 2 * len(names)]
    growth = {"next": {"tan": "tan + np.pi * pi", "binomial": "binomial(binomial, 1) + np.e"}, "pi": 2}
    assert states(scenario({"growth": growth}, 1, 2))[1].tolist() == [1 + 2 * math.pi, 1 + math.e]


def test_the_rest_of_the_code_meets_one_form():
    tree = parse("ifelse(N %% 2, pow(N, 3), np.minimum(N, 1, ln(N % 3)))")
    assert sorted((name, len(call.args)) for name, call in calls(tree)) == [
        *[("log", 1), ("min", 2), ("min", 2), ("mod", 2), ("mod", 2), ("where", 3)]
    ]


def test_a_sum_or_a_maximum_over_all_64_variables():
    stages = [f"stage_{index}" for index in range(64)]
    formulas = dict(zip(stages[1:], stages, strict=False))
    formulas[stages[0]] = " + ".join(f"{index}.5 * {stage}" for index, stage in enumerate(stages))
    growth = {"next": formulas, "total": f"max({', '.join(stages)})"}
    assert max(states(scenario({"growth": growth}, 1, 2))[1]) == 64 * 32


def test_the_longest_sum_runs_and_a_longer_one_says_why_not():
    assert states(scenario({"growth": {"formula": "+".join(["N"] * 198) + "+normal()*0"}}, 1, 2))[1] == 198
    with pytest.raises(ScenarioError, match="limit of 200 terms"):
        parse("+".join(["N"] * 201))
    with pytest.raises(ScenarioError, match="nested past the limit of 40"):
        parse("1+(" * 41 + "1" + ")" * 41)


@pytest.mark.parametrize(
    ("typed", "message"),
    [("c(1, 2)", "write a list as"), ("0.1 0.2", "write a list as"), ("1:10", "from: 0"), ("5%", "'5 / 100'")],
)
def test_what_is_typed_for_a_number(typed, message):
    with pytest.raises(ScenarioError, match=message):
        number(typed)
