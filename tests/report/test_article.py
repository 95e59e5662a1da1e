"""An article's blanks, formulas and figures, in the report and in the PDF, from small tables that are made here."""

import html
import json
import re
import shutil
import subprocess
import sys
from importlib.metadata import version

import pyarrow as pa
import pytest
from judging import PAPERS, claims_of
from matplotlib.figure import Figure
from projects import ROOT

import metachaos as mc
from metachaos.claims.judging import SCHEMA
from metachaos.claims.verdicts import FAILS, HOLDS, TEXT_COLUMNS
from metachaos.errors import MetachaosError
from metachaos.project.project import published
from metachaos.report.article import read_article
from metachaos.report.pdf import write_pdf
from metachaos.report.report_page import write_report
from metachaos.results.parquet import write_table

FRONT = "---\npapers: [may, june]\non_sources: We read *copies*.\n---\n"  # so the text starts on line 5
LOST = ["may_lost", "may/fig0", "may/lost"]
HOSTILE = '<script>1</script> #read("article.typ") @key = *x*'


def claim(name, verdict, measurements, kind="supporting", **columns):
    row = dict.fromkeys(TEXT_COLUMNS, "Text.") | {"paper": "may", "claim": name, "kind": kind, "verdict": verdict}
    row |= {"revised": None, "earlier_statement": None, "tables": [], "earlier_verdicts": [], "in_errata": False}
    return row | {"measurements": json.dumps(measurements)} | columns


CLAIMS = [
    claim("onset", HOLDS, {"r": 3.5699, "share": 0.251, "slope": -0.5, "runs": 12000.0, "nan": None}, "main"),
    claim("window", FAILS, {}, revised="It was looser.", earlier_verdicts=[HOLDS]),
    claim("gone", None, {}),
]


class Build:
    def __init__(self, folder):
        self.folder, self.source = folder, folder / "article.md"
        self.files = {"claims": folder / "claims", "statistics": folder / "statistics", "own_figures": []}
        write_table(folder / "claims", pa.Table.from_pylist(CLAIMS, SCHEMA))
        write_table(folder / "statistics", pa.Table.from_pylist([], SCHEMA))

    def write(self, writer, form, text, **changes):
        self.source.write_text(FRONT + text, encoding="utf-8")
        Figure(figsize=(1, 1)).savefig(image := self.folder / f"image.{form}")
        figure = {"caption": "Its own caption.", "panels": {"a": {"kind": "series", "scenario": "may_map"}}}
        contents = {
            "article": read_article(self.source, ["may"])._asdict(),
            "papers": {"may": {"cited": "May", "title": "", "authors": "", "journal": "", "doi": ""}},
            "remarks": {"may": {"figures": {row["claim"]: "may/fig1" for row in CLAIMS}, "slips": []}},
            "figures": {"may/fig1": figure, "may/fig2": figure},
            "scenarios": {"may_map": mc.load("doebeli1995_fig3a").data()},
            **{"studies": {}, "unshown": [], "reference": {}, "edited": [], "known": []},
        }
        writer(contents | changes, self.files | {"figures": [image, image]}, self.folder / "out", self.source)
        return (self.folder / "out").read_bytes()

    def page(self, text, **changes):
        return self.write(write_report, "png", text, **changes).decode()

    def text(self, text, **changes):
        """The words of the article."""
        article = re.search(r"<article>.*</article>", self.page(text, **changes), re.DOTALL)[0]
        return " ".join(html.unescape(re.sub(r"<[^>]*>", "", article)).split())

    def pdf(self, text, **changes):
        return self.write(write_pdf, "pdf", text, **changes)


@pytest.fixture
def build(tmp_path):
    return Build(tmp_path)


@pytest.mark.parametrize(
    ("blank", "shown"),
    [
        ("{{ may/onset r:.2f }}", "3.57"),
        ("{{may/onset share:.0%}}", "25%"),
        ("{{ may/onset slope }}", "−0.5"),
        ("{{ may/onset runs }}", "12,000"),
        ("{{ may/onset }}", "holds"),
        ("{{ may/window }}", "fails as printed†"),
        ("{{ setting may_map dispersal.d2 }}", "0.8"),
        ("{{ setting may_map growth.law }}", "maynard_smith_slatkin"),
        ("{{ count }} {{ count main }} {{ count may fails }} {{ count main fails }}", "3 1 1 0"),
        ("{{ on_sources }}", "We read *copies*."),
        ("{{ version }}", version("metachaos")),
        (r"\{\{ as it is }}", "{{ as it is }}"),
        ("${{ may/onset share:.0% }} + x$", "25%+x"),
        ("$$x$$", "x"),
        ("$5 or $6", "$5 or $6"),
    ],
)
def test_a_blank_is_filled_in(build, blank, shown):
    text = build.text(f"Before {blank} after.")
    assert f"Before {shown} after." in text
    assert "does not have" not in text


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ("{{ may/onsett }}", "no claim 'may/onsett'; did you mean 'may/onset'"),
        ("{{ mai/onset }}", "did you mean 'may/onset'"),
        ("{{ may/onset shar }}", "does not measure 'shar'; did you mean 'share'"),
        ("{{ may/onset r:999999999d }}", "is not a format"),
        ("{{ setting may_mapp growth.b }}", "did you mean 'may_map'"),
        ("{{ setting may_map dispersal.dd2 }}", "did you mean 'dispersal.d2'"),
        ("{{ count hold }}", "did you mean 'holds'"),
        ("{{ figure may/fig1 }}", "does not show it"),
        ("{{ 7 * 7 }}", "cannot be filled in"),
        ("{{ may/onset", "not closed"),
        (r"$\lamda$", r"has \\lamda"),
        (r"$\frac{a}$", "the formula"),
        (r"$a \\ b$", "has several lines"),
        ("$x^$", "the formula"),
        ("![](may/fig1)", "is in a text"),
    ],
)
def test_a_slip_fails_with_its_file_and_line(build, slip, message):
    with pytest.raises(MetachaosError, match=rf"article\.md, line 8: .*{message}"):
        build.page(f"One.\n\nTwo,\nand {slip} three.")


@pytest.mark.parametrize("block", ["![](may/fig3)", "![](picture.png)", "$$\n\\lamda\n$$", "| $\\lamda$ |\n|---|"])
def test_so_does_a_figure_an_equation_or_a_table(build, block):
    with pytest.raises(MetachaosError, match=r"article\.md, line 7: "):
        build.page(f"One.\n\n{block}")


@pytest.mark.parametrize(
    "blank",
    [
        "may/gone anything",
        "may/onset nan",
        "setting may_lost growth.r",
        "setting may_map control.gamma",
        "may/lost",
        "count june",
        "june/onset r",
    ],
)
def test_what_an_edit_has_removed_leaves_a_gap_and_a_notice(build, blank):
    text = build.text(f"It is {{{{ {blank} }}}}.\n\n![](may/fig0)", known=LOST, edited=["may_map"])
    assert "It is n/a." in text
    assert "that this build does not have" in text


def test_a_verdict_that_differs_from_the_reference_says_what_the_prose_was_written_for(build):
    assert "written for" not in build.text("It {{ may/onset }}.", reference={"may/onset": HOLDS})
    text = build.text("It {{ may/onset }}.", reference={"may/onset": FAILS})
    assert "The prose of the article was written for the reference and its verdicts" in text
    assert "It holds (the text was written for “fails as printed”)." in text


def test_figures_are_numbered_as_they_are_shown_and_embedded_once(build):
    source = "See {{ figure may/fig1 }}.\n\n![With $r$.](may/fig2)\n\n![](may/fig1)"
    assert re.search(r"See Figure 2\. Figure 1\. With r\..* Figure 2\. Its own caption\.", build.text(source))
    assert build.page(source).count("<img") == 2


def test_no_link_is_dead_and_no_id_is_used_twice(build):
    page = build.page("## Errata\n\n## May\n\n## May\n\n[Up](#errata-1) {{ may/window }}\n\n![](may/fig1)")
    ids = re.findall(r' id="([^"]*)"', page)
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(ids)
    assert len(set(ids)) == len(ids)


def test_the_tally_of_revisions_is_given_once(build):
    for text in ("", "{{ revisions }}"):
        assert build.page(text).count("1 a worse one") == 1


def test_a_formula_becomes_mathml_and_nothing_else(build):
    page = build.page("$$N_t = \\text{<script>} \\href{javascript:1}{x}$$ (1)")
    assert "<msub><mi>N</mi><mi>t</mi></msub>" in page
    assert "<span>(1)</span>" in page
    assert not re.search("<script|javascript", page)


EVERYTHING = r"""
## A *heading* with $x$

It {{ may/onset }} at $r = {{ may/onset r:.2f }}$, as in {{ figure may/fig1 }} and [there](#ledger). `code` ~~not~~

![A caption.](may/fig1)

$$\begin{aligned} a &= \sqrt[3]{x} + \bar{x} \hat{y} \binom{n}{k} \\
b &= \left( \frac{1}{2} \right)' \end{aligned}$$ (1)

$$\begin{cases} 1 & \text{if } x \le 0 \\ \lim_{t \to \infty} \mathbf{A} \end{cases}
\begin{pmatrix} a & b \end{pmatrix}$$

| Left | Right |
|---|---|
| {{ count }} | |

3. One
   - two

> Quoted

---

    as typed
"""


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_the_pdf_has_the_same_text_and_keeps_text_as_text(build):
    pdf = build.pdf(f"{EVERYTHING}\n{HOSTILE} \x07", reference={"may/window": HOLDS})
    read = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True)
    text = " ".join(read.stdout.decode().split())
    for part in (
        "Replication report",
        "It holds at",
        "3.57",
        "Figure 1. A caption.",
        "3. One",
        "as typed",
        "1 verdict changed",
    ):
        assert part in text
    assert HOSTILE.replace("*", "") in text


@pytest.mark.parametrize("text", [EVERYTHING, ""], ids=["everything", "front matter"])
def test_the_pdf_has_the_same_bytes_each_time(build, text):
    pdf = build.pdf(text)
    assert pdf.startswith(b"%PDF")
    assert build.pdf(text) == pdf


def test_our_article_gives_every_main_verdict_and_shows_every_published_figure():
    text = read_article(ROOT / "workflow/article/article.md", published().papers).text
    shown = re.findall(r"\]\((\w+/\w+)\)", text)
    assert {name for name, figure in published().figures.items() if figure.role == "published"} <= set(shown)
    main = [f"{paper}/{claim.id}" for paper in PAPERS for claim in claims_of(paper) if claim.kind == "main"]
    assert [name for name in main if f"{{{{ {name} }}}}" not in text] == []


def test_snakemake_starts_without_the_libraries_of_the_report():
    code = "import sys, metachaos.workflow.build; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"markdown_it", "mdit_py_plugins", "latex2mathml", "typst"} & set(loaded)
