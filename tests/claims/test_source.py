"""How a project's claims are found and judged, and what their evidence depends on."""

import ast
import json
from pathlib import Path

import pytest
from judging import CLAIMS

import metachaos
from metachaos import MetachaosError, Scenario, analysis, claims
from metachaos.claims.files import papers_in
from metachaos.claims.judging import Supply, judge, make_evidence
from metachaos.claims.source import read_source

HEAD = "import numpy as np\nfrom metachaos import summarise\nfrom metachaos.claims import *\n"
LOGISTIC = Scenario.from_dict({"model": {"growth": {"law": "logistic", "r": 3.2}}, "initial": 0.3, "generations": 300})


def source_of(folder, **files):
    for name, text in files.items():
        path = folder / f"{name.replace('__', '/')}.py"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    return read_source("may", folder)


def a_claim(name="one", body="return {'x': 1}", keys="finding='It is {x}.', holds='x == 1'", uses="['cycle']"):
    return f"@claim('Eq 1', 'It is so.', uses={uses}, {keys})\ndef {name}(paper):\n    {body}\n"


def row_of(source, scenario=LOGISTIC):
    def read(path):
        return make_evidence(source, path.name, supply)

    supply = Supply(7, {"cycle": scenario}, {name: Path(name) for name in source.evidence}, read)
    return judge(source, source.claims["one"], supply)


def test_the_shipped_claims_import_only_the_public_interface():
    public = {module.__name__: set(module.__all__) for module in (metachaos, analysis, claims)}
    files = list(CLAIMS.rglob("*.py"))
    assert files
    for path in files:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and not node.level and node.module.startswith("metachaos"):
                assert {alias.name for alias in node.names} <= public[node.module], path
            elif isinstance(node, ast.Import):
                assert not any(alias.name.startswith("metachaos") for alias in node.names), path
            elif isinstance(node, ast.Attribute):
                assert not node.attr.startswith("_") or node.attr in ("_asdict", "_replace"), path


def test_a_folder_needs_no_list_of_its_files_and_may_give_their_order(tmp_path):
    files = {"may__a": HEAD + a_claim("first"), "may__b": HEAD + "from .a import first\n" + a_claim("second")}
    assert list(source_of(tmp_path, **files, may__c=HEAD + a_claim("third")).claims) == ["first", "second", "third"]
    (tmp_path / "may/__init__.py").write_text("from . import c\nTOPICS = [c]\n")
    (tmp_path / "_shared.py").write_text("")
    assert list(read_source("may", tmp_path).claims) == ["third", "first", "second"]
    assert list(papers_in([tmp_path])) == ["may"]


def test_a_file_as_windows_saves_it_has_the_same_evidence(tmp_path):
    text = HEAD + "@evidence()\ndef runs(paper):\n    return 'λ'\n"
    plain = source_of(tmp_path, may=text).digest_of("runs")
    (tmp_path / "may.py").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert read_source("may", tmp_path).digest_of("runs") == plain


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (a_claim(body="paper['cycle'].replace({'dispersl.d1': 1})"), 6, "dispersl: unknown key"),
        (a_claim(body="np.ones(3) + np.ones(4)"), 6, "ValueError: operands could not"),
        (a_claim(body="[][0]"), 6, "IndexError"),
        (a_claim(body="1 / 0"), 6, "ZeroDivisionError"),
        (a_claim(body="raise SystemExit(0)"), 6, "SystemExit"),
        (a_claim(body="paper['cylce']"), 6, "did you mean 'cycle'"),
        (a_claim(body="paper.table('other')"), 6, "not listed under `uses`"),
        (a_claim(body="return 3"), 4, "return numbers by name"),
        (a_claim(body="return {'x': 'chaos'}"), 4, "one number for each name"),
        (a_claim(body="return {'x': np.ones(1)}"), 4, "one number for each name"),
        (a_claim(keys="finding='{y}', holds='x == 1'"), 4, "{y}, which is not measured"),
        (a_claim(keys="finding='', holds='x == 0 and y == 1'"), 4, "'y', which is not measured"),
        (a_claim(keys="finding='', holds='x == 1', conditionally=('y > 0', '')"), 4, "'y', which is not measured"),
        (a_claim(keys="finding='', holds='x > 0 or x < 0'"), 4, "join them with `and`"),
        (a_claim(keys="finding='', holds='x = 1'"), 4, "is not a criterion"),
        (a_claim(keys="finding='', holds='x == 1', kind='mian'"), 4, "did you mean 'main'"),
        (a_claim(keys="finding=''"), 4, "holds"),
        (a_claim() + a_claim(), 8, "one is defined twice"),
        (a_claim(body="return {"), 6, "never closed"),
        ("import no_such_library\n", 4, "ModuleNotFoundError"),
        (
            "@evidence()\ndef runs(paper):\n    return 1\n" + a_claim(body="paper.table('runs')", uses="['runs']"),
            4,
            "Data",
        ),
    ],
)
def test_a_bug_is_an_error_with_its_file_and_line(tmp_path, text, line, message):
    with pytest.raises(MetachaosError) as caught:
        row_of(source_of(tmp_path, may=HEAD + text))
    assert str(caught.value).startswith(f"{tmp_path / 'may.py'}, line {line}: ")
    assert message in str(caught.value)


GONE = "@evidence()\ndef runs(paper):\n    raise NothingToMeasure('no cycle')\n"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (a_claim(body="raise NothingToMeasure('no cycle')"), "no cycle"),
        (GONE + a_claim(body="paper.table('runs')", uses="['runs']"), "no cycle"),
        (a_claim(uses="['removed']"), "may_removed is not in the config"),
        (a_claim(keys="finding='', holds=Untestable('it is not given.')"), "Not testable: it is not given."),
        ("EXPECTS_REFUSALS = True\n" + a_claim(body="paper['cycle'].replace({'growth.b': 2})"), "unknown key"),
    ],
)
def test_what_leaves_a_claim_without_a_verdict(tmp_path, text, reason):
    row = row_of(source_of(tmp_path, may=HEAD + text))
    assert row["verdict"] is None
    assert reason in row["evidence"]


@pytest.mark.parametrize("body", ["paper['cycle'].replace({'dispersl.d1': 1})", "paper['cycle']['growth.rr']", "1 / 0"])
def test_claims_that_expect_refusals_still_fail_on_a_bug(tmp_path, body):
    with pytest.raises(MetachaosError, match="line 7"):
        row_of(source_of(tmp_path, may=HEAD + "EXPECTS_REFUSALS = True\n" + a_claim(body=body)))


def test_the_refusal_of_a_readers_own_parameter_is_no_misspelling(tmp_path):
    own = LOGISTIC.replace(growth={"formula": "zeta * (1 - N)"}, sweep={"growth.zeta": [2, 3]})
    text = (
        HEAD + "EXPECTS_REFUSALS = True\n" + a_claim(body="paper['cycle'].replace(growth={'law': 'logistic', 'r': 2})")
    )
    assert row_of(source_of(tmp_path, may=text), own)["verdict"] is None


def test_evidence_has_its_changes_its_value_and_the_papers_seed_and_a_claim_lists_what_it_read(tmp_path):
    text = (
        "@evidence(uses=['cycle'], changes={'cycle': {'growth.r': 2.5}}, for_each=[2, 3])\n"
        "def starts(paper, count):\n"
        "    return summarise(paper['cycle'].replace(replicates=count)).assign(seed=paper.seed).set_index('seed')\n"
    )
    body = "runs = paper.table('starts_3'); return {'x': len(runs), **runs[['period', 'seed']].max()}"
    row = row_of(source_of(tmp_path, may=HEAD + text + a_claim(body=body, uses="['starts_2', 'starts_3']")))
    assert json.loads(row["measurements"]) == {"x": 3, "period": 1, "seed": 7}
    assert row["tables"] == ["starts_3"]


FILES = {
    "may/a.py": HEAD
    + "from .b import helper as aid\nfrom . import c\nfrom .._common import SHARED\nWORDING = 'A share.'\nSIZES = {}\n"
    + "SIZES['few'] = 4\n"
    + "@evidence(uses=['cycle'])\ndef runs(paper):\n    'Some runs.'\n    from .b import LATE\n"
    + "    one = aid(SIZES, c.far, LATE, SHARED)  # a remark\n    return one\n"
    + "@evidence()\ndef others(paper):\n    return 11\n"
    + a_claim(keys="finding=WORDING, holds='x == 1'"),
    "may/b.py": "STARTS, LATE = 64, 5\nUNUSED = 6\ndef helper(*given):\n    return STARTS\n"
    + "def unused():\n    return 8\n",
    "may/c.py": "far = 9\n",
    "may/counts.csv": "1,2\n",
    "_common.py": "SHARED = 10\n",
    "other.py": "STARTS = 12\n",
}


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        *((old, new, True) for old, new in [("64", "65"), (", 5", ", 50"), ("= 4", "= 40"), ("= 9", "= 90")]),
        *((old, new, True) for old, new in [("= 10", "= 100"), ("1,2", "1,3"), ("helper as", "unused as")]),
        *((old, new, False) for old, new in [("x == 1", "x == 2"), ("A share", "Some"), ("It is so", "Not so")]),
        *((old, new, False) for old, new in [("Some runs", "Runs"), ("a remark", "two"), ("{'x': 1}", "{'x': 2}")]),
        *(
            (old, new, False)
            for old, new in [("= 6\n", "= 60\n"), ("n 8", "n 80"), ("n 11", "n 110"), ("= 12", "= 13")]
        ),
    ],
)
def test_evidence_depends_on_just_the_code_that_it_can_reach(tmp_path, old, new, counts):
    def digest(files):
        (tmp_path / "may").mkdir(exist_ok=True)
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        return read_source("may", tmp_path).digest_of("runs")

    assert sum(text.count(old) for text in FILES.values()) == 1
    assert (digest(FILES) != digest({name: text.replace(old, new) for name, text in FILES.items()})) == counts


@pytest.mark.parametrize(
    ("history", "message"),
    [
        ({"revised": "So.", "earlier_verdicts": ["fails"]}, "earlier verdict .fails. is not known"),
        ({"earlier_verdicts": "holds"}, "say under `revised`"),
        ({"earlier_statement": "It always does."}, "say under `revised`"),
    ],
)
def test_an_earlier_verdict_is_a_known_one_and_comes_with_its_story(history, message):
    with pytest.raises(MetachaosError, match=message):
        claims.claim("Fig 1", "It does.", finding="So.", holds="1 > 0", **history)
