"""A file of several variables as people type it. What could be misread runs with a warning, and the rest without."""

import warnings

import pytest

from metachaos import MetachaosError, load

CLEAN = """\
scenarios:
  pair:
    model:
      patches: 2
      growth:
        next: {H: H * exp(r * (1 - H / K) - P), P: min(H, 5) * (1 - exp(-P))}
        r: 1.5
        K: 20
      dispersal: {kind: exchange, d: {H: 0.1, P: 0.2}}
    initial: {H: 0.5, P: 0.1}
    generations: 200
    sweep:
      growth.r: [1, 2]
"""
HOSTS, PARASITOIDS = "H * exp(r * (1 - H / K) - P)", "min(H, 5) * (1 - exp(-P))"


@pytest.fixture
def read(tmp_path):
    def read(*changes):
        text = CLEAN
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "pair.yaml").write_text(text, encoding="utf-8")
        with warnings.catch_warnings(record=True, action="always") as seen:
            return load("pair", tmp_path / "pair.yaml"), seen

    return read


def test_a_key_without_its_space_is_ignored_with_a_warning(tmp_path):
    growth = "{next: {x: x / 2}, signed:true}"
    (tmp_path / "a.yaml").write_text(f"scenarios: {{a: {{model: {{growth: {growth}}}, initial: 1, generations: 9}}}}")
    with pytest.warns(UserWarning, match="is ignored; put a space after the colon, as in 'signed: true'"):
        assert load("a", tmp_path / "a.yaml")["growth.signed"] is False


@pytest.mark.parametrize(
    ("old", "new", "line", "warning"),
    [
        ("{H: 0.1, P: 0.2}", "{H: 0.1, P:0.2}", 9, "is ignored; put a space after the colon, as in 'P: 0.2'"),
        ("[1, 2]", "[1,5, 2,5]", 13, "is read as 4 values; put a space after each comma"),
        ("[1, 2]", "[-0,5, 1, 2,5e-1]", 13, "as in '[-0.5, 1, 2.5e-1]'"),
        ("[1, 2]", "[1,000, 2,000]", 13, "as in '[1000, 2000]'"),
        ("[1, 2]", "{values: [0,05]}", 13, "as in '[0.05]'"),
        ("[1, 2]", "[1,000,2,000]", 13, "is read as 4 values"),
        ("[1, 2]", "[100 200]", 13, "the one number 100200; write [100, 200]"),
        ("[1, 2]", "[1, 50 100]", 13, "the one number 50100"),
        ("[1, 2]", "[1 -2]", 13, "write [1, -2] for several"),
        ("[1, 2]", "{from: 1, to: 2, points: 1.000}", 13, "'1.000' is read as 1; write 1000"),
        ("H: 0.5", "H: 100 200", 10, "the one number 100200"),
        ("200", "10.000", 11, "generations: '10.000' is read as 10; write 10000"),
        ("generations: 200", "Generations: 5.000", 11, "is read as 5; write 5000"),
        ("K: 20", "K: 20.000", 8, "is read as 20"),
        ("{H: H *", "{H: H <- H *", 6, "is a comparison, which gives 0 or 1; put brackets round it if you mean"),
        ("{H: H *", "{H: H == H *", 6, f"write '{HOSTS}'"),
        ("P: min", "P: e * min", 6, "has e, which is given no value and so is 2.718; add 'e: ...'"),
    ],
)
def test_what_may_be_misread_runs_with_one_warning_at_its_line(read, old, new, line, warning):
    _, (seen,) = read((old, new))
    assert warning in str(seen.message)
    assert seen.filename.endswith("pair.yaml") and seen.lineno == line


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("[1, 2]", values) for values in ("[1,2,3]", "[1,5]", "[0,0.5,1]", "[0.1,0.2, 0.3]", "[10 000, 20 000]")),
        *(("[1, 2]", values) for values in ("[1.000, 1.125]", "[1 - 0.2, 1-0.1]", "[100,200]")),
        *[("200", "12 500"), ("200", "1e4"), ("200", "200.0"), ("r: 1.5", "r: 3.000"), ("K: 20", "K: 12.500")],
        *(("P: min", f"P: {factor} * min") for factor in ("e^-P", "pow(e, P)", "np.e", "pi", "(H<-1)", "min(1,2,3)")),
        (PARASITOIDS, "(P == 0)"),
        ("    sweep", "    title: 10.000\n    sweep"),
    ],
)
def test_what_is_plain_gets_no_warning(read, old, new):
    assert read((old, new))[1] == []


def test_e_is_a_parameter_once_it_has_a_value_or_is_swept(read):
    efficiency = ("P: min", "P: e * min")
    assert read(efficiency, ("r: 1.5", "r: 1.5\n        e: 0.1"))[1] == []
    assert read(efficiency, ("growth.r", "growth.e"))[1] == []
    _, (seen,) = read(efficiency, ("K: 20", "K: 2 * e\n        e: 0.1"))
    assert "K: '2 * e' takes e for 2.718" in str(seen.message)


def test_a_decimal_comma_among_the_values_of_min_is_doubted(read):
    _, (seen,) = read((f"{{H: {HOSTS}, P: {PARASITOIDS}}}", f"{{H: {HOSTS}, P: 'min(H,0,5)'}}"))
    assert "has 0,5 as two values" in str(seen.message)


@pytest.mark.parametrize(
    ("formula", "rates", "warned"),
    [
        ("poisson(H)", "P: 0.2", True),
        ("P - binomial(P, 0.1) + K", "P: 0.2", True),
        ("max(round(H), 1)", "P: 0.2", True),
        ("poisson(H)", "P: 0", False),
        ("poisson(H)", "P: null", False),
        ("poisson(H) / K", "P: 0.2", False),
        ("H - floor(H)", "P: 0.2", False),
        ("P + 1", "P: 0.2", False),
    ],
)
def test_dispersal_of_whole_animals_is_doubted(read, formula, rates, warned):
    _, seen = read((PARASITOIDS, formula), ("P: 0.2", rates))
    assert ["dispersal moves fractions of P," in str(one.message) for one in seen] == [True] * warned


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{H: 0.5, P: 0.1}", "{H:0.5, P:0.1}", "line 10: .*put a space after the colon, as in 'H: 0.5'"),
        ("{H: H *", "{H:H *", "put a space after the colon"),
        ("{H: 0.5, P: 0.1}", "\n      H:0.5\n      P:0.1", "put a space after the colon"),
        ("{H: 0.5, P: 0.1}", "\n      H: 0.5\n      P:0.1", "as in 'P: 0.1'"),
        ("{H: 0.5, P: 0.1}", "{H = 0.5, P = 0.1}", "as in 'H: 0.5'"),
        ("{H: 0.5, P: 0.1}", "c(H = 0.5, P = 0.1)", "values by name as"),
        ("H: 0.5", "H: [0,5, 1,5]", r"has 4 values .* as in '\[0.5, 1.5\]'"),
        ("min(H, 5)", "min(H, 0,5)", "write decimals with a point"),
        ("min(H, 5)", "exp(0,5 * H)", r"write 'exp\(0.5 \* H\)"),
        ("min(H, 5)", "H[t]", "put quotes round a formula"),
        ("[1, 2]", "[1 2 3]", "write a list as"),
        ("200", "1.500", "write 1500 if the point separates thousands"),
    ],
)
def test_what_cannot_be_meant_is_refused_with_its_fix(read, old, new, message):
    with pytest.raises(MetachaosError, match=message):
        read((old, new))
