"""The report, from real tables of one paper whose scenario a user has edited."""

import html
import os
import re
import shutil
import subprocess

import pandas as pd
import pytest
from judging import claims_of
from projects import ROOT, Project

pytestmark = pytest.mark.slow

HOSTILE = "<script>document.title='ran'</script> {{ 7 * 7 }}"
EDITS = f"""
scenarios:
  doebeli1993_fig1: {{model: {{mutant: {{control: {{multiplier: -0.5}}}}}}}}
studies:
  doebeli1993_precision: {{digits: [20], phases: 1}}
figures:
  doebeli1993/fig1: {{caption: "{HOSTILE}"}}
"""

# Opens every fold of the report in a frame of a given width, and writes what it finds into its own body.
PROBE = """<body><iframe src="results/%s.html" width="%d" height="800" onload="
const page = this.contentDocument, root = page.documentElement;
page.querySelectorAll('details').forEach(fold => fold.open = true);
const broken = [...page.images].filter(image => !image.naturalWidth).length;
const dead = [...page.links].filter(link => link.hash && !page.getElementById(link.hash.slice(1))).length;
document.body.append(`overflow ${root.scrollWidth - root.clientWidth}, broken ${broken}, dead ${dead}, ${page.title}`)
"></iframe>"""

# Picks from the ledger's filter, and lists the claims that are left in view.
FILTER = """<body><iframe src="results/report.html" onload="
const page = this.contentDocument;
[...page.querySelectorAll('.filter label')].find(label => label.innerText.trim() == 'fails as printed').click();
const left = [...page.querySelectorAll('#ledger .claim')].filter(claim => claim.offsetHeight);
document.body.append(`left: ${left.map(claim => claim.id).sort().join(' ')}.`)
"></iframe>"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("report"))
    (project / "config/small.yaml").unlink()
    for name in ("doebeli1993.yaml", "reference.json"):
        shutil.copy(ROOT / "config" / name, project / "config")
    for part in ("workflow/claims", "workflow/article"):
        shutil.copytree(ROOT / part, project / part)
    (project / "edits.yaml").write_text(EDITS)
    project.run("--configfile", "edits.yaml")
    return project


@pytest.fixture
def page(built):
    return (built / "results/report.html").read_text(encoding="utf-8")


def test_a_changed_verdict_opens_the_report_and_does_not_fail_the_build(page):
    notice = re.search(r'<div class="notice">(.*?)</div>', page, re.DOTALL)[1]
    assert "settings of doebeli1993_fig1." in notice
    assert re.search(r"resident-persists.*Was .*>holds<.*is now .*>fails as printed<", notice)


def test_the_numbers_are_those_of_the_tables(built, page):
    claims, panels = (pd.read_parquet(built / f"results/{name}.parquet") for name in ("claims", "statistics"))
    assert (len(claims), len(panels)) == (len(claims_of("doebeli1993")), 6)
    for shown in [*claims["evidence"], *panels["typical"], *(f"{value:.4f} ±" for value in panels["lyapunov"])]:
        assert shown in html.unescape(page)


def test_each_claim_links_its_figure(page):
    for claim in (claim for claim in claims_of("doebeli1993") if claim.figure):
        assert re.search(rf'id="doebeli1993-{claim.id}">\s*<p>.*href="#doebeli1993/{claim.figure}"', page)


def test_values_are_marked(page):
    assert re.search(r"edited</span> <code>mutant.control.multiplier = -0.5<", page)
    assert re.search(r"published</span> <code>growth.law = ricker; growth.r = 3.1; growth.q = 5", page)
    assert re.search(r"chosen</span> <code>mutant.density = 0.01</code>.*a few mutants", page)


def test_the_page_is_self_contained_and_keeps_text_as_text(built, page):
    assert "<script" not in page
    assert HOSTILE in html.unescape(page)
    assert {link[:5] for link in re.findall(r'src="([^"]*)', page)} == {"data:"}
    files = {link for link in re.findall(r'href="([^#"][^"]*)', page) if not link.startswith("data:")}
    assert "evidence/doebeli1993/contests.parquet" in files
    assert [link for link in files if not (built / "results" / link).exists()] == []


def test_the_article_outlives_the_loss_of_three_papers_and_says_so(page):
    assert "The prose of the article was written for the reference and its verdicts" in page
    assert "values or figures that this build does not have" in page
    shown = re.findall(r'<figure id="([^"]*)', page.partition("</article>")[0])
    assert shown == ["doebeli1993/fig1", "doebeli1993/fig2", "doebeli1993/warning", "doebeli1993/bound"]


def test_the_pdf_is_made_again_only_if_what_it_reads_changes(built, tmp_path):
    project = Project(tmp_path, like=built)
    arguments = ("all", "article", "--configfile", "edits.yaml")
    assert project.jobs(*arguments) == {"article"}
    assert (project / "results/article.pdf").read_bytes().startswith(b"%PDF")
    project.edit("edits.yaml", "figures:\n", "figures:\n  doebeli1993/precision: {caption: Another.}\n")
    assert project.jobs(*arguments) == {"report"}
    project.edit("workflow/article/article.md", "## Abstract", "## Summary")
    assert project.jobs(*arguments) == {"report", "article"}
    project.edit("workflow/article/article.md", "## Summary", "## {{ doebeli1993/onset }}")
    assert re.search(r"article\.md, line \d+: .*no claim 'doebeli1993/onset'", project.run(*arguments, fails=True))


def browse(built, probe, profile):
    (built / "probe.html").write_text(probe)
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", "--allow-file-access-from-files", "--dump-dom"]
    flags += [f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
    shown = subprocess.run(
        ["chromium", *flags, (built / "probe.html").as_uri()], capture_output=True, text=True, check=True
    )
    return shown.stdout


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
@pytest.mark.parametrize("width", [360, 1280])
@pytest.mark.parametrize(("name", "title"), [("report", "Replication report"), ("changes", "What changed")])
def test_it_fits_a_phone_and_a_desktop(built, width, name, title, tmp_path):
    assert f"overflow 0, broken 0, dead 0, {title}" in browse(built, PROBE % (name, width), tmp_path)


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_filter_leaves_the_claims_with_one_verdict(built, tmp_path):
    claims = pd.read_parquet(built / "results/claims.parquet")
    failing = sorted("doebeli1993-" + claims.loc[claims["verdict"] == "fails as printed", "claim"])
    assert 0 < len(failing) < len(claims)
    assert f"left: {' '.join(failing)}." in browse(built, FILTER, tmp_path)
