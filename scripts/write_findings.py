"""Write docs/errata.md and the README's main results from results/claims.parquet, or check that they are current."""

import argparse
import re
import sys
import textwrap
from pathlib import Path

from metachaos.claims.source import read_source
from metachaos.claims.verdicts import MEANINGS
from metachaos.errors import MetachaosError
from metachaos.project.project import published
from metachaos.report import wording
from metachaos.report.article import read_article
from metachaos.report.findings import Finding, Findings, Topic, remarks_on
from metachaos.results.parquet import read_table

BEGIN, END = (
    "<!-- Written by scripts/write_findings.py. Edit the claims, not this. -->",
    "<!-- End of what it writes. -->",
)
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


def main_results(papers: dict[str, Findings]) -> str:
    """A table for each paper."""
    blocks = []
    for cited, findings in papers.items():
        rows = [f"| {escaped(cited)}, in our paraphrase | Verdict | Figure |", "|---|---|---|"]
        for finding in findings.main:
            verdict = f"**{finding.outcome.capitalize()}**"
            if finding.revised:
                verdict += " †"
            statement = escaped(finding.statement)
            if finding.condition:
                statement += f" *Condition:* {escaped(finding.condition)}"
            rows.append(f"| {statement} | {verdict} | {figure_link(finding, '')} |")
        blocks.append("\n".join(rows))
    if any(finding.revised for findings in papers.values() for finding in findings.main):
        blocks.append(f"† {wording.REVISED}. The report says how.")
    return "\n\n".join([*blocks, prose(ARTICLE.on_claims)])


def erratum(finding: Finding) -> str:
    about = [f"**{escaped(finding.where)}**", f"`{finding.claim}`"]
    if finding.figure:
        about.append(f"see {figure_link(finding, '../')}")
    if finding.kind == "main":
        about.append("a main result")
    about.append(finding.outcome)
    parts = {
        "Our paraphrase": finding.statement,
        "We find": finding.evidence,
        "Condition": finding.condition,
        wording.REVISED: finding.revised,
    }
    lines = [f"  - *{label}:* {escaped(text)}" for label, text in parts.items() if text]
    return "\n".join([f"- {' · '.join(about)}", *lines])


def section(topic: Topic) -> list[str]:
    entries = [erratum(finding) for finding in topic.findings]
    entries += [f"- **{escaped(slip['where'])}**: {escaped(slip['correction'])}" for slip in topic.slips]
    return [f"### {topic.heading.title}", prose(topic.heading.remark), "\n".join(entries)]


def errata(papers: dict[str, Findings]) -> str:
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
    for cited, findings in papers.items():
        blocks.append(f"## {escaped(cited)}")
        blocks += [block for topic in findings.errata() for block in section(topic)] or ["We have nothing to list."]
    return "\n\n".join(filter(None, blocks)) + "\n"


def pages(root: Path) -> dict[Path, str]:
    """What each page should hold."""
    papers, readme = findings_of(root / "results/claims.parquet"), root / "README.md"
    before, _, rest = readme.read_text(encoding="utf-8").partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        raise MetachaosError(f"{readme} has lost its markers; put {BEGIN} and {END} around the main results")
    return {
        readme: f"{before}{BEGIN}\n\n{main_results(papers)}\n\n{END}{after}",
        root / "docs/errata.md": errata(papers),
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
