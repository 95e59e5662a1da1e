"""Files as people save them, and files with mistakes."""

import codecs

import pytest

from metachaos import MetachaosError, load

CLEAN = """\
scenarios:
  mine:  # Résumé
    model:
      patches: 2
      growth: {law: ricker, r: 3.1, q: 0.001}
      dispersal: {kind: exchange, d1: 0.12, d2: 0.8}
      control: {kind: pulse, gamma: -0.2, period: 2, patches: [0-1]}
    initial: [10, 20]
    generations: 200
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "my file.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load("mine", tmp_path / "my file.yaml")

    return read


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", " \t\n", "\n\n")),
        *(
            CLEAN.replace(*change)
            for change in [
                ("0.001", "1e-3"),
                ("-0.2", "−0.2"),
                ("0.12", '"0.12"'),
                ("200", "2e2"),
                ("0-1", "0–1"),
                (" ", "\u00a0"),
            ]
        ),
        f"---\n{CLEAN}...\n",
        CLEAN + "    sweep:\n",
    ],
    ids=lambda content: "",
)
def test_a_file_as_people_save_it_equals_the_clean_one(read, content):
    assert read(content).data() == read(CLEAN).data()


def test_an_accent_is_the_same_however_it_is_encoded(read):
    assert read(CLEAN + "    title: Re\u0301sume\u0301\n").title == "R\u00e9sum\u00e9"


BOMB = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 8}]\n" for n in range(12))


def changed(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


def added(*lines):
    return CLEAN + "".join(f"    {line}\n" for line in lines)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            changed("generations", "generatons"),
            "line 9: scenarios.mine.generatons: unknown key; did you mean 'generations'?",
        ),
        (changed("scenarios:", "senarios:"), "senarios: unknown key; did you mean 'scenarios'?"),
        (changed("ricker", "riker"), "growth.law: 'riker' is not known; did you mean 'ricker'?"),
        (changed("d2: 0.8", "d1: 0.8"), "line 6: scenarios.mine.model.dispersal.d1: is given twice"),
        (changed("0.8", "1.8"), "dispersal.d2: 1.8 is out of range; it must be at least 0 and at most 1"),
        (changed("200", "20.5"), "generations: 20.5 is not a whole number"),
        (changed("0-1", "1-2"), "control.patches: patch 2 is past the end; count from 0 to 1"),
        (changed("0-1", "1-0"), "runs backwards; write 0-1"),
        (changed("[10, 20]", "[10, 20, 30]"), "mine.initial: has 3 values for 2 patch(es)"),
        (changed("q: 0.001", "q: [1, 2, 3]"), "growth.q: has 3 values for 2 patch(es)"),
        (changed("0.12", "0,12"), "dispersal.d1: '0,12' has a decimal comma; write '0.12'"),
        (changed("200", "10,000"), "has a comma; write '10000', or '10.000' if"),
        (changed("r: 3.1", "r:3.1"), "put a space after the colon"),
        (added("noise: {sigma: 1}"), "mine.noise: unknown key; move it under 'model'"),
        (changed("ricker", "gompertz"), "or give a 'formula'"),
        (CLEAN + "  doebeli1995_fig2C: {seed: 1}", "did you mean 'doebeli1995_fig2c'?"),
        (changed("[10, 20]", "0,5"), "initial: '0,5' has a decimal comma; write '0.5'"),
        (changed("patches: 2", "patches: 3"), "model.dispersal: this exchange dispersal needs 2 patches, not 3"),
        (changed("r: 3.1", "r: 3.1, lambda: 22"), "growth.r: says the same as lambda"),
        (changed(", q: 0.001", ""), "growth.q: is missing"),
        (changed("law: ricker", "formula: exp(r - q * N) * K"), "growth.formula: 'K' has no value"),
        (changed("law: ricker", "formula: exp(r - N)"), "growth.q: is not a parameter of the formula"),
        (changed("law: ricker", "formula: expo(r - q * N)"), "did you mean 'exp'?"),
        (
            changed("    initial", "      mutant: {density: 1, dispersal: {kind: staggered}}\n    initial"),
            "staggered timing belongs",
        ),
        (
            changed("    initial", "      mutant: {density: 1, dispersal: {kind: immigration, c: 1}}\n    initial"),
            "is never rare",
        ),
        (
            changed("    initial", "      mutant: {density: 1, growth: {qq: 1}}\n    initial"),
            "mutant.growth.qq: unknown key",
        ),
        (changed("    initial", "\tinitial"), "indent with spaces, not tabs"),
        (changed("mine:", "../up:"), "'../up' cannot name a file"),
        (changed("mine:", "a;b $(c):"), "cannot name a file"),
        (changed("mine:", "logs:"), "one of the pipeline's own outputs"),
        (changed("0.12", "!!python/name:os.getcwd ''"), "tag"),
        (added("title: Résumé").encode("cp1252"), "title: holds a character that is not UTF-8"),
        (added("sweep: {dispersal.d3: [0, 1]}"), "line 10: scenarios.mine.sweep.dispersal.d3: unknown key; "),
        (added("sweep: {dispresal.d1: [0, 1]}"), "did you mean 'dispersal'?"),
        (added("sweep: {dispersal.d1: {from: 0, to: 2, points: 5}}"), "sweep.dispersal.d1: 2 is out of range"),
        (added("sweep: {growth.q: {from: 0, to: 2, points: 5, scale: log}}"), "a log scale needs"),
        (added("sweep: {control.period: [1, 2.5, 4]}"), "takes whole numbers only"),
        (added("sweep: {initial.2: [1, 2]}"), "sweep.initial.2: '2' is not an index"),
        (added("sweep: {mutant.growth.q: [1, 2]}"), "mutant.density: is missing"),
        (added("like: mine"), "leads round in a circle"),
        (added("like: doebeli1995_fig2z"), "did you mean 'doebeli1995_fig2"),
        (added("replicates: 1e6", "sweep: {growth.r: {from: 1, to: 2, points: 1e6}}"), "runs pass the limit"),
        (added("replicates: 1e7", "store: {generations: 200}"), "stored rows pass the limit"),
        (CLEAN + "figures: {f: {panels: {a: {kind: map, scenario: mine}}}}", "needs 2 swept parameter(s)"),
        (
            CLEAN + "figures: {f: {panels: {a: {kind: series, scenario: mine, pick: {regime: choas}}}}}",
            "did you mean 'chaos'?",
        ),
        (CLEAN + "#" * 2_000_000, "is larger than the limit"),
        (changed("[10, 20]", "[" * 5000 + "]" * 5000), "is nested past the limit"),
        (changed("0.12", "1" + "+0" * 300), "is longer than the limit"),
        (BOMB, "passes the limit of 500,000 values"),
        (f"```yaml\n{CLEAN}```\n", "remove the lines of backticks"),
        (CLEAN + "---\n" + CLEAN, "a second YAML document"),
        ("", "holds no scenarios"),
        ("- 1", "must be a mapping"),
        (b"\x89PNG\r\n\x1a\n\x00\x01", "plain UTF-8 text"),
    ],
    ids=lambda value: value[-40:] if isinstance(value, str) and "\n" not in value and len(value) < 120 else "",
)
def test_a_mistake_is_named_with_its_file_key_and_fix(read, content, message):
    with pytest.raises(MetachaosError) as error:
        read(content)
    assert "my file.yaml" in str(error.value)
    assert message in str(error.value)
