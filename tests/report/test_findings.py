"""Where each kind of claim is shown, in the report and in the pages that are written from the same table."""

import html
import re
import runpy
import sys

import pyarrow as pa
import pytest
from judging import PAPERS, claims_of
from projects import ROOT

from metachaos.claims.judging import SCHEMA
from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS, MEANINGS, TEXT_COLUMNS
from metachaos.report.article import Article
from metachaos.report.findings import NO_REMARKS, Findings, revision_tally
from metachaos.report.report_page import write_report
from metachaos.results.parquet import write_table


def row(claim, kind, verdict, **columns):
    given = {"paper": "may", "claim": claim, "kind": kind, "verdict": verdict, "measurements": "{}", "revised": None}
    given |= {"tables": [], "earlier_verdicts": [], "earlier_statement": None, "caveat": None, "in_errata": False}
    return {column: f"The {column} of {claim}." for column in TEXT_COLUMNS} | given | columns


def write_claims(path, rows):
    write_table(path, pa.Table.from_pylist(rows, SCHEMA))


ROWS = [
    row("lesser", "supporting", FAILS),
    row("sign", "misprint", FAILS),
    row("wrong", "main", FAILS),
    row("right", "main", HOLDS, revised="It was <b>stricter</b>."),
    row("partly", "main", CONDITIONAL),
    row("reading", "example", HOLDS, in_errata=True),
    row("quoted", "quotation", FAILS),
    row("asked", "open question", FAILS),
    row("unpublished", "supporting", None, holds_if=None),
    row("gone", "identity", None),
]
ARTICLE = Article(on_claims="A model wrote them.", on_sources="We read copies.")
REMARKS = {
    "figures": {claim["claim"]: "may/fig1" for claim in ROWS},
    "slips": [{"where": "Eq 2", "correction": "N should be N*."}],
}


def test_the_tally_compares_each_verdict_with_its_first_and_the_dagger_marks_any_change():
    rows = [
        row("untouched", "main", HOLDS),
        row("tidied", "main", HOLDS, revised="So."),
        row("reworded", "main", HOLDS, revised="So.", earlier_statement="It always does."),
        row("back", "main", CONDITIONAL, revised="So.", earlier_verdicts=[CONDITIONAL, HOLDS]),
        row("up", "main", CONDITIONAL, revised="So.", earlier_verdicts=[FAILS, HOLDS]),
        row("down", "main", FAILS, revised="So.", earlier_verdicts=[CONDITIONAL]),
        row("out", "main", None, revised="So.", earlier_verdicts=[FAILS], holds_if=None),
    ]
    findings = Findings("may", rows, NO_REMARKS | {"figures": {one["claim"]: None for one in rows}}, [], "").all
    assert revision_tally(findings) == {"claims": 7, "revised": 6, "rose": 1, "fell": 1, "withdrawn": 1, "unchanged": 3}
    assert [finding.claim for finding in findings if not finding.dagger] == ["untouched", "tidied"]


def test_the_errata_keep_misprints_quotations_and_open_questions_apart_from_failures():
    groups = Findings("may", ROWS, REMARKS, [], ARTICLE.on_sources).errata()
    assert [[finding.claim for finding in group.findings] for group in groups] == [
        ["wrong", "lesser"],
        ["reading"],
        ["sign"],
        ["quoted"],
        ["asked"],
    ]
    assert [group.heading.remark for group in groups if group.slips] == [ARTICLE.on_sources]


def test_a_claim_links_its_figure_only_if_that_is_there():
    assert Findings("may", ROWS, REMARKS, ["may/fig1"], "").main[0].figure_label == "Fig 1"
    assert Findings("may", ROWS, REMARKS, ["may/fig2"], "").main[0].figure is None


def report(folder, rows):
    """Of a paper whose figures were removed, and of one without claims."""
    inputs = {"claims": folder / "claims", "statistics": folder / "statistics", "figures": [], "own_figures": []}
    write_claims(folder / "claims", rows)
    write_claims(folder / "statistics", [])
    papers = {name: {"cited": name, "title": "", "authors": "", "journal": "", "doi": ""} for name in ("may", "fifth")}
    contents = {"papers": papers, "remarks": {"may": REMARKS if rows else NO_REMARKS, "fifth": NO_REMARKS}}
    contents |= {
        "article": ARTICLE._asdict(),
        "figures": {},
        "scenarios": {},
        "studies": {},
        "unshown": [],
        "edited": [],
        "known": [],
    }
    write_report(contents | {"reference": {"may/gone": HOLDS, "may/unpublished": None}}, inputs, folder / "page")
    return (folder / "page").read_text(encoding="utf-8")


@pytest.mark.parametrize("rows", [ROWS, []], ids=["claims", "none"])
def test_no_link_of_the_report_is_dead(rows, tmp_path):
    page = report(tmp_path, rows)
    ids = re.findall(r' id="([^"]*)"', page)
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(ids)
    assert len(set(ids)) == len(ids)


def test_the_report_opens_with_the_main_results_and_discloses_the_rest(tmp_path):
    page = report(tmp_path, ROWS)
    opening = page[page.index('id="findings"') : page.index('id="verdicts"')]
    assert re.findall(r"The statement of (\w+)", opening) == ["wrong", "right", "partly"]
    assert re.findall(r"The condition of (\w+)", opening) == ["partly"]
    assert "It was &lt;b&gt;stricter" in page
    assert re.search(r'id="may-unpublished">\s*<p><span[^>]*>not testable<', page)
    assert re.search(r'id="may-gone">\s*<p><span[^>]*>not measurable<', page)
    assert "1 verdict changed" in page
    text = html.unescape(page)
    assert [text.count(sentence) for sentence in (*MEANINGS.values(), ARTICLE.on_claims)] == [1, 1, 1, 1]
    before_each_slip = [part.rpartition("<h4>")[2] for part in text.split("N should be N*.")[:-1]]
    assert [ARTICLE.on_sources in part for part in before_each_slip] == [True, True]


def test_the_script_writes_the_pages_and_notices_when_a_number_has_moved(tmp_path, monkeypatch):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["write_findings.py", "--root", str(tmp_path), *arguments])
        runpy.run_path(str(ROOT / "scripts/write_findings.py"), run_name="__main__")

    def build(evidence, papers=PAPERS):
        claims = [(paper, claim.id) for paper in papers for claim in claims_of(paper)]
        rows = [row(name, "main", FAILS, paper=paper, evidence=evidence, statement="|N*|") for paper, name in claims]
        write_claims(tmp_path / "results/claims.parquet", rows)

    (tmp_path / "docs").mkdir()
    (tmp_path / "README.md").write_bytes((ROOT / "README.md").read_bytes())
    build("It is 0.197.")
    run()
    run("--check")
    errata = (tmp_path / "docs/errata.md").read_text(encoding="utf-8")
    assert "It is 0.197." in errata
    assert "· a main result · fails as printed\n" in errata
    readme = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert r"| \|N\*\| | **Fails as printed** | [Fig " in readme
    assert "## A model of your own" in readme

    trials = [
        {"paper": paper, "claim": claim.id, "seed": 2, "verdict": HOLDS if claim.id == "exclusion" else FAILS}
        for paper in PAPERS
        for claim in claims_of(paper)
    ]
    robustness = tmp_path / "results/robustness.parquet"
    write_table(robustness, pa.Table.from_pylist(trials[1:]))
    with pytest.raises(SystemExit, match="build the target `robustness` again"):
        run()
    write_table(robustness, pa.Table.from_pylist(trials))
    run()
    errata, readme = ((tmp_path / page).read_text(encoding="utf-8") for page in ("docs/errata.md", "README.md"))
    assert "`exclusion`, on seed 2: holds" in errata
    assert f"**{len(trials)} [fail as printed](docs/errata.md)**" in readme
    for page in (errata, readme):
        assert page.count(f"{len(trials) - 1} of {len(trials)} verdicts are the same") == 1
    robustness.unlink()
    run("--check")  # as after the default target, which does not make that table

    build("It is 0.198.")
    with pytest.raises(SystemExit, match=r"not current: \S*errata.md;"):
        run("--check")
    build("It is 0.197.", PAPERS[1:])
    with pytest.raises(SystemExit, match="does not have the present claims"):
        run()
