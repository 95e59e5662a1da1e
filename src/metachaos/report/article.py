"""What a project says in its own words: `workflow/article/article.md`."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from pydantic import Field

from metachaos.errors import ScenarioError
from metachaos.reading import limits
from metachaos.reading.document import decode, parse_document
from metachaos.reading.fields import Section, Text


class Article(NamedTuple):
    """The report's title, its article in Markdown, and the notes that stand with the verdicts."""

    title: str = ""
    text: str = ""  # with blank lines for the front matter, so that its lines are those of the file
    on_claims: str = ""  # who wrote the paraphrases and the criteria
    on_sources: str = ""  # which copies of the papers were read
    papers: Sequence[str] = ()  # those that it is about


class _FrontMatter(Section):
    title: Text = ""
    papers: list[Text] | Text = Field(default_factory=list)
    on_claims: Text = ""
    on_sources: Text = ""


def read_article(path: Path | None, papers: Collection[str]) -> Article:
    """The article of a project with some papers. One that lists its `papers` is left out once they are all gone."""
    if path is None:
        return Article()
    if path.stat().st_size > limits.FILE_BYTES:
        raise ScenarioError(f"is larger than the limit of {limits.FILE_BYTES:,} bytes; shorten it", file=str(path))
    text = re.sub(r"\r\n?", "\n", decode(path.read_bytes()).removeprefix("\N{BYTE ORDER MARK}"))
    front = re.match(r"\s*---[ \t]*\n(.*?)^(?:---|\.\.\.)[ \t]*$", text, re.DOTALL | re.MULTILINE)
    if front is None:
        return Article(text=text.rstrip())
    document = parse_document("\n" * text.count("\n", 0, front.start(1)) + front[1], str(path))
    # Other programs read front matter too, so only what is or looks like a key of ours is for us.
    keys = _FrontMatter.model_fields
    given = {
        key.lower(): value for key, value in document.data.items() if get_close_matches(key.lower(), keys, cutoff=0.8)
    }
    try:
        matter = _FrontMatter.read(given)
    except ScenarioError as error:
        raise document.blame(error) from None
    about = [matter.papers] if isinstance(matter.papers, str) else matter.papers
    if about and not set(about) & set(papers):
        return Article()
    body = "\n" * front[0].count("\n") + text[front.end() :]
    return Article(matter.title, body.rstrip(), matter.on_claims, matter.on_sources, about)
