"""Tell a user's papers, claims and reference from those that we ship."""

from collections.abc import Collection, Iterable
from pathlib import Path

from metachaos.changes.reference import REQUIRED, parse_reference
from metachaos.claims.files import owner_of
from metachaos.cli.entries import entries_of
from metachaos.errors import MetachaosError
from metachaos.fingerprint import files_under
from metachaos.project.papers import paper_of
from metachaos.reading.document import Document

CLAIMS = "workflow/claims/"
ARTICLE = "workflow/article/article.md"


def claims_by_paper(names: Iterable[str]) -> dict[str, list[str]]:
    """Those of a project's files that are one paper's claims: `<paper>.py`, and all in `<paper>/`."""
    papers: dict[str, list[str]] = {}
    for name in names:
        if name.startswith(CLAIMS) and (paper := owner_of(name.removeprefix(CLAIMS))):
            papers.setdefault(paper, []).append(name)
    return papers


def claims_in(folder: Path) -> dict[str, list[str]]:
    """The claims of a project on disk."""
    return claims_by_paper(CLAIMS + name for name in files_under(folder / CLAIMS))


def hidden_by(ours: Iterable[str], theirs: Iterable[str]) -> list[str]:
    """Their claims that are a file where we have a folder for the paper, or in a folder where we have a file."""
    shipped = claims_by_paper(ours)
    hidden = []
    for paper, names in claims_by_paper(theirs).items():
        if paper in shipped:
            single = f"{CLAIMS}{paper}.py"
            hidden += [name for name in names if (name == single) != (single in shipped[paper])]
    return hidden


def missing_from(config: Iterable[Document], papers: Collection[str]) -> list[str]:
    """Those of some papers that no entry of a config is named after."""
    names = {key[-1] for document in config for key in entries_of(document.data)}
    named = names | {paper_of(name, papers) for name in names}
    return [paper for paper in papers if paper not in named]


def accepted_in(reference: bytes) -> set[str]:
    """The names of the scenarios, studies, claims and figures in a reference. One that is damaged has none."""
    try:
        sections = parse_reference(reference, "")
    except MetachaosError:
        return set()
    return {name for section in REQUIRED for name in sections[section]}
