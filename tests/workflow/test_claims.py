"""A project's own claims and their evidence, as jobs of the workflow."""

import re

import pandas as pd
import pytest
from projects import Project

from metachaos.results.stamps import table_stamp

CONFIG = """\
papers: {may: {cited: May 1976, seed: 1}, other: {cited: Other 2000}}
scenarios:
  may_cascade:
    model: {growth: {law: logistic}}
    initial: 0.3
    transient: 2000
    generations: 2000
    sweep: {growth.r: {from: 3.5, to: 3.6, points: 101}}
  may_noisy: {model: {growth: {law: logistic, r: 3.9}}, initial: {uniform: [0.1, 0.9]}, generations: 5}
studies:
  may_few: {kind: ensemble, scenario: may_noisy, changes: {replicates: 2}}
"""
CLAIMS = """\
import numpy as np
from metachaos import summarise
from metachaos.claims import NothingToMeasure, claim, evidence

STARTS = 8


@evidence(uses=["noisy"], changes={"noisy": {"growth.r": 3.2}})
def calm_starts(paper):
    return summarise(paper["noisy"].replace(replicates=STARTS, generations=500))


@claim("Table 3", "Chaos begins near 3.57.", uses=["cascade"], finding="At {onset}.", holds="abs(onset - 3.57) < 0.01")
def onset(paper):
    runs = paper.table("cascade")
    chaotic = runs.loc[runs["regime"] == "chaos", "growth.r"]
    if chaotic.empty:
        raise NothingToMeasure("no run is chaotic")
    return {"onset": chaotic.min()}


@claim("Fig 3", "There is a 2-cycle.", uses=["calm_starts"], finding="In {share}.", holds="share == 1")
def two_cycle(paper):
    return {"share": (paper.table("calm_starts")["period"] == 2).mean()}


@claim("Fig 4", "Luck.", uses=["noisy", "few", "calm_starts"], finding="", holds="drawn < 0.6")
def luck(paper):
    means = {name: paper.table(name)["mean_total"][0] for name in ("noisy", "few", "calm_starts")}
    return {"drawn": np.random.default_rng(paper.seed).random(), **means}
"""
OTHER = """\
from metachaos.claims import claim
@claim("Eq 1", "One is one.", finding="", holds="one == 1")
def identity(paper):
    return {"one": 1}
"""
MAY, EVIDENCE = "workflow/claims/may.py", "results/evidence/may/calm_starts.parquet"


@pytest.fixture(scope="module")
def with_claims(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("claims"))
    (project / "config/small.yaml").write_text(CONFIG)
    (project / "workflow/claims").mkdir()
    (project / MAY).write_text(CLAIMS)
    (project / "workflow/claims/other.py").write_text(OTHER)
    project.run("accept")
    return project


@pytest.fixture
def project(with_claims, tmp_path):
    return Project(tmp_path, like=with_claims)


def verdicts(project):
    return pd.read_parquet(project / "results/claims.parquet").set_index("claim")["verdict"].fillna("none").to_dict()


def test_each_claim_lists_its_stamped_tables_and_the_report_links_them(with_claims):
    tables = pd.read_parquet(with_claims / "results/claims.parquet").set_index("claim")["tables"].map(list).to_dict()
    assert tables == {
        "onset": ["results/may_cascade/summary.parquet"],
        "two-cycle": [EVIDENCE],
        "luck": [EVIDENCE, "results/may_noisy/summary.parquet", "results/studies/may_few.parquet"],
        "identity": [],
    }
    assert set(verdicts(with_claims).values()) == {"holds"}
    page = (with_claims / "results/report.html").read_text(encoding="utf-8")
    linked = {f"results/{link}" for link in re.findall(r'href="([^"]*\.parquet)"', page)}
    assert linked == {path for paths in tables.values() for path in paths}
    assert all(table_stamp(with_claims / path) for path in linked)
    assert not re.search(
        "doebeli|transcription|language model|its control", page.partition("<figure")[0], re.IGNORECASE
    )


def test_a_scenario_with_only_a_study_gets_its_default_figure(with_claims):
    assert '<figure id="may_noisy">' in (with_claims / "results/report.html").read_text(encoding="utf-8")


def test_a_criterion_reruns_its_paper_alone_and_simulates_nothing(project):
    project.edit(MAY, "share == 1", "share == 0")
    jobs = project.jobs()
    assert {job for job in jobs if not job.startswith("claims/may/")} == {"gather/may", "gather", "report", "changes"}
    assert "may/two-cycle: the verdict 'holds' is now 'fails as printed'" in project.output
    assert not list(project.folder.rglob("__pycache__"))


@pytest.mark.slow
def test_evidence_follows_its_scenario_and_its_code_and_comes_back_if_deleted(project):
    def reruns():
        return "evidence/may/calm_starts" in project.jobs()

    project.edit("config/small.yaml", "r: 3.9", "r: 3.8")  # which the evidence replaces
    assert not reruns()
    project.edit("config/small.yaml", "[0.1, 0.9]", "[0.2, 0.9]")
    assert reruns()
    project.edit(MAY, "STARTS = 8", "STARTS = 9")
    assert reruns()
    (project / EVIDENCE).unlink()
    assert f"{EVIDENCE} is missing" in project.run("check", fails=True)
    assert reruns()
    assert len(pd.read_parquet(project / EVIDENCE)) == 9


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("chaotic.min()", "np.ones(3) + np.ones(4)", "line 19: ValueError"),
        ("replicates=STARTS", "replicats=STARTS", "line 10: replicats: unknown key"),
        ('uses=["cascade"]', 'uses=["cascde"]', "line 13: there is no 'cascde' to use; did you mean 'cascade'?"),
        ('@evidence(uses=["noisy"', '@evidence(uses=["calm_starts", "noisy"', "line 8: 'calm_starts' rests on itself"),
        ("STARTS = 8", "STARTS = = 8", "line 5: invalid syntax"),
    ],
)
def test_a_bug_fails_the_build_with_its_file_and_line(project, old, new, message):
    project.edit(MAY, old, new)
    assert f"{MAY}, {message}" in project.run(fails=True)
    assert not re.search("Traceback|WorkflowError", project.output)


@pytest.mark.slow
def test_what_an_edit_takes_away_has_no_verdict_and_the_build_goes_on(project):
    (project / "config/config.yaml").write_text(
        "scenarios: {may_noisy: null, may_cascade: {sweep: {growth.r: {to: 3.52}}}}\nstudies: {may_few: null}"
    )
    assert "may/onset: Cannot be measured with the configured scenarios: no run is chaotic." in project.run()
    assert verdicts(project) == {"onset": "none", "two-cycle": "none", "luck": "none", "identity": "holds"}


@pytest.mark.slow
def test_claims_of_no_paper_are_named(project):
    (project / MAY).rename(project / "workflow/claims/mya.py")
    assert "Not judged, since the config has no such paper: mya" in project.run("-n")


@pytest.mark.slow
def test_robustness_raises_every_seed_and_leaves_the_build_alone(project):
    before = project.outputs()
    project.run("robustness")
    assert project.outputs().items() >= before.items()
    table = pd.read_parquet(project / "results/robustness.parquet")
    assert list(table.columns) == ["paper", "claim", "seed", "verdict"]
    assert len(table) == 16
    luck = table[table["claim"] == "luck"].set_index("seed")["verdict"]
    # NumPy's first draws with these seeds are 0.26, 0.09, 0.94 and 0.81.
    assert luck.to_dict() == {2: "holds", 3: "holds", 4: "fails as printed", 5: "fails as printed"}
    assert "14 of 16 verdicts are the same" in project.output
    for name in ("may_noisy/summary", "studies/may_few", "evidence/may/calm_starts"):
        folders = ["results", *(f"results/robustness/{seed}" for seed in luck.index)]
        assert len({pd.read_parquet(project / f"{folder}/{name}.parquet")["mean_total"][0] for folder in folders}) == 5
    project.edit(MAY, "drawn < 0.6", "drawn < 1")
    assert not [job for job in project.jobs("robustness") if re.search("evidence|study|summarise", job)]
    assert "16 of 16" in project.output


@pytest.mark.slow
def test_the_article_gives_the_title_and_keeps_text_as_text(project):
    (project / "workflow/article").mkdir()
    text = "---\ntitle: A <b>map</b>\nauthor: ignored\n---\nIt is *simple*. <script>1</script>\n"
    (project / "workflow/article/article.md").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert project.jobs() == {"report"}
    page = (project / "results/report.html").read_text(encoding="utf-8")
    assert "<h1>A &lt;b&gt;map&lt;/b&gt;</h1>" in page
    assert "<em>simple</em>. &lt;script&gt;" in page
    project.edit("workflow/article/article.md", "author: ignored", "papers: [gone]")
    project.run()
    assert "<h1>Replication report</h1>" in (project / "results/report.html").read_text(encoding="utf-8")
    project.edit("workflow/article/article.md", "title", "titel")
    assert "article.md, line 2: titel: unknown key; did you mean 'title'" in project.run(fails=True)
