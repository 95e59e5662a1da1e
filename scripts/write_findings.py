"""Write docs/errata.md and the README's main results from the tables of a build, or check that they are current."""

import argparse
import re
import sys
import textwrap
from collections import Counter
from pathlib import Path

from metachaos.claims.source import read_source
from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS, MEANINGS
from metachaos.errors import MetachaosError
from metachaos.project.project import published
from metachaos.report import wording
from metachaos.report.article import read_article
from metachaos.report.findings import Finding, Findings, Topic, remarks_on, revision_tally
from metachaos.results.parquet import read_table

BEGIN, END = (
    "<!-- Written by scripts/write_findings.py. Edit the claims, not this. -->",
    "<!-- End of what it writes. -->",
)
SEEDS = "Under other seeds,"  # how the paragraph on robustness begins
WORKFLOW = Path(__file__).parents[1] / "workflow"
ARTICLE = read_article(WORKFLOW / "article/article.md", published().papers)


def findings_of(table: Path) -> dict[str, Findings]:
    """The findings on each paper that has claims, by its citation."""
    rows, project = read_table(table).to_pylist(), published()
    found = {}
    for name, paper in project.papers.items():
        remarks = remarks_on(read_source(name, WORKFLOW / "claims"))
        if [row["claim"] for row in rows if row["paper"] == name] != list(remarks["figures"]):
            raise MetachaosError(f"{table} does not have the present claims of {name}; build it again")
        if remarks["figures"]:
            found[paper.cited] = Findings(name, rows, remarks, project.figures, ARTICLE.on_sources)
    return found


def escaped(text: str) -> str:
    """Text that Markdown leaves as it is, such as N* or |γ|."""
    return re.sub(r"[\\`*_|<\[\]$~]", r"\\\g<0>", text)


def prose(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 120, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def figure_link(finding: Finding, root: str) -> str:
    return f"[{finding.figure_label}]({root}figures/{finding.figure}.png)" if finding.figure else ""


def every(papers: dict[str, Findings]) -> list[Finding]:
    return [finding for findings in papers.values() for finding in findings.all]


def on_revisions(papers: dict[str, Findings]) -> str:
    return wording.revisions(revision_tally(every(papers)))


def on_seeds(papers: dict[str, Findings], table: Path, page: Path, *, in_full: bool) -> str:
    """The result of the target `robustness`. A build without that table leaves the paragraph as the page has it."""
    if not table.exists():
        paragraphs = page.read_text(encoding="utf-8").split("\n\n") if page.exists() else []
        return next((paragraph for paragraph in paragraphs if paragraph.startswith(SEEDS)), "")
    trials, own = read_table(table).to_pylist(), {}
    for cited, findings in papers.items():
        own |= {(finding.paper, finding.claim): (cited, finding) for finding in findings.all}
    if {(trial["paper"], trial["claim"]) for trial in trials} != own.keys():
        raise MetachaosError(f"{table} does not have the present claims; build the target `robustness` again")
    others = []
    for trial in trials:
        cited, finding = own[trial["paper"], trial["claim"]]
        if trial["verdict"] != finding.verdict:
            others.append(f"- {cited}, `{finding.claim}`, on seed {trial['seed']}: {finding.named(trial['verdict'])}")
    tally = f"{len(trials) - len(others)} of {len(trials)} verdicts are the same"
    same = f"{SEEDS} {tally} ({len(trials) // len(own)} seeds for each claim)."
    return "\n".join([f"{same} These differ:", *others]) if in_full and others else same


def main_results(papers: dict[str, Findings], seeds: str) -> str:
    """How many statements fail, and a table for each paper."""
    count = Counter(finding.verdict for finding in every(papers))
    summary = (
        f"Of {count.total()} statements, {count[HOLDS]} hold, {count[CONDITIONAL]} hold with conditions, "
        f"**{count[FAILS]} [fail as printed](docs/errata.md)** and {count[None]} have no verdict. These are the "
        "abstracts' results; `results/report.html` has them all."
    )
    blocks = [prose(summary)]
    for cited, findings in papers.items():
        rows = [f"| {escaped(cited)}, in our paraphrase | Verdict | Figure |", "|---|---|---|"]
        for finding in findings.main:
            verdict = f"**{finding.outcome.capitalize()}**{' †' if finding.dagger else ''}"
            beside = {"Condition": finding.condition, "Note": finding.caveat}
            remarks = "".join(f" *{label}:* {escaped(text)}" for label, text in beside.items() if text)
            rows.append(f"| {escaped(finding.statement)}{remarks} | {verdict} | {figure_link(finding, '')} |")
        blocks.append("\n".join(rows))
    dagger = "† A [revision](docs/errata.md#revisions) changed its verdict or paraphrase."
    labels = "The paraphrases and criteria are model-labelled: a language model wrote them."
    return "\n\n".join(filter(None, [*blocks, prose(f"{dagger} {on_revisions(papers)} {labels}"), seeds]))


def stories(papers: dict[str, Findings]) -> str:
    """One table of the revisions that changed a verdict or a paraphrase."""
    rows = ["| Claim | Verdicts, from the first | What changed |", "|---|---|---|"]
    for cited, findings in papers.items():
        for finding in (one for one in findings.all if one.dagger):
            verdicts, story = " → ".join([*finding.earlier_verdicts, finding.outcome]), escaped(finding.revised or "")
            if finding.earlier_statement:
                story += f" *Earlier paraphrase:* {escaped(finding.earlier_statement)}"
            rows.append(f"| {escaped(cited)}, `{finding.claim}` | {verdicts} | {story} |")
    return "\n".join(rows)


def erratum(finding: Finding) -> str:
    about = [f"**{escaped(finding.where)}**", f"`{finding.claim}`"]
    if finding.figure:
        about.append(f"see {figure_link(finding, '../')}")
    if finding.kind == "main":
        about.append("a main result")
    about.append(finding.outcome + (" [†](#revisions)" if finding.dagger else ""))
    parts = {
        "Our paraphrase": finding.statement,
        "We find": finding.evidence,
        "Condition": finding.condition,
        "Note": finding.caveat,
    }
    lines = [f"  - *{label}:* {escaped(text)}" for label, text in parts.items() if text]
    return "\n".join([f"- {' · '.join(about)}", *lines])


def section(topic: Topic) -> list[str]:
    entries = [erratum(finding) for finding in topic.findings]
    entries += [f"- **{escaped(slip['where'])}**: {escaped(slip['correction'])}" for slip in topic.slips]
    return [f"### {topic.heading.title}", prose(topic.heading.remark), "\n".join(entries)]


def errata(papers: dict[str, Findings], seeds: str) -> str:
    """The whole page."""
    context = (
        "Most statements that hold, with or without conditions, are not listed here. The "
        "[README](../README.md#what-replicates) has the main results, and `results/report.html` has every claim under "
        "its id, with its method and criterion."
    )
    meanings = MEANINGS | {wording.NOT_TESTABLE: wording.NO_VERDICT[wording.NOT_TESTABLE]}
    blocks = ["# Errata", BEGIN, prose(f"{wording.ERRATA} {context}")]
    blocks.append(prose(f"{ARTICLE.on_claims} {ARTICLE.on_sources}"))
    blocks += ["## The verdicts"]
    blocks.append("\n".join(prose(f"- **{word.capitalize()}.** {meaning}", "  ") for word, meaning in meanings.items()))
    blocks.append(seeds)
    for cited, findings in papers.items():
        blocks.append(f"## {escaped(cited)}")
        blocks += [block for topic in findings.errata() for block in section(topic)] or ["We have nothing to list."]
    frozen = (
        "The criteria are frozen: a test fails if one changes without a note. The table has the claims whose "
        "verdict or paraphrase ever changed (†), and the report has the notes on all."
    )
    blocks += ["## Revisions", prose(f"{on_revisions(papers)} {frozen}"), stories(papers)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def pages(root: Path) -> dict[Path, str]:
    """What each page should hold."""
    papers, readme = findings_of(root / "results/claims.parquet"), root / "README.md"
    before, _, rest = readme.read_text(encoding="utf-8").partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        raise MetachaosError(f"{readme} has lost its markers; put {BEGIN} and {END} around the main results")
    trials, page = root / "results/robustness.parquet", root / "docs/errata.md"
    results = main_results(papers, on_seeds(papers, trials, readme, in_full=False))
    return {
        readme: f"{before}{BEGIN}\n\n{results}\n\n{END}{after}",
        page: errata(papers, on_seeds(papers, trials, page, in_full=True)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a page is not current")
    parser.add_argument("--root", type=Path, default=Path(__file__).parents[1], help="the folder of the README")
    arguments = parser.parse_args()
    try:
        wanted = pages(arguments.root)
    except MetachaosError as error:
        sys.exit(f"Error: {error}")
    stale = [path for path, text in wanted.items() if not path.exists() or path.read_text(encoding="utf-8") != text]
    if arguments.check and stale:
        sys.exit(f"Error: not current: {', '.join(map(str, stale))}; run `python scripts/write_findings.py`")
    for path in stale:
        path.write_text(wanted[path], encoding="utf-8", newline="\n")
        print(f"Wrote {path}")


if __name__ == "__main__":
    main()
