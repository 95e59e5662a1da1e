"""An article's Markdown as XHTML, with its blanks filled in. The report and the PDF are both made of this."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.anchors.index import slugify, unique_slug
from mdit_py_plugins.dollarmath import dollarmath_plugin

from metachaos.errors import MetachaosError, ScenarioError, quoted
from metachaos.report.blanks import Blanks
from metachaos.report.mathml import mathml
from metachaos.report.replication import OUTCOMES, Replication

_BLANK = re.compile(r"\{\{([^{}]*)(\}\})?")
_APPENDIX = (
    "contents",
    "top",
    "appendix",
    "findings",
    "verdicts",
    "ledger",
    "errata",
    "revisions",
    "own",
)  # ids that are taken

_FIGURE = Markup(
    '<figure id="{name}"><img src="{source}" alt="{title}" /><figcaption><b>Figure {number}.</b> {caption} '
    '<span class="soft">{runs}</span> <a class="soft screen" href="#{name}-values">Values and statistics</a>'
    "</figcaption></figure>\n"
)
_EQUATION = Markup('<div class="equation"><div>{}</div><span>{}</span></div>\n')


class Prose(NamedTuple):
    """The text of an article."""

    html: Markup
    sections: dict[str, str]  # the titles, by their ids
    figures: list[str]  # those that it shows, in order
    has_gaps: bool


def write_prose(replication: Replication, images: Mapping[str, str], file: Path | None) -> Prose:
    """`images` has the address of each figure. Errors name the `file` and the line."""
    return _ProseWriter(replication, images, file).prose()


class _ProseWriter:
    def __init__(self, replication: Replication, images: Mapping[str, str], file: Path | None) -> None:
        self._replication, self._images, self._file = replication, images, file
        self._markdown = MarkdownIt("js-default", {"xhtmlOut": True})  # which takes no HTML
        self._markdown.use(
            dollarmath_plugin, allow_space=False, allow_digits=False, allow_blank_lines=False, double_inline=True
        )
        # The text may refer to a figure before it shows it.
        tokens = self._markdown.parse(replication.article.text)
        shown = [_name_of(image) for token in tokens for image in token.children or [] if image.type == "image"]
        self._figures = [name for name in shown if name in images]
        self._blanks = Blanks(replication, self._figures)

    def prose(self) -> Prose:
        tokens = self._markdown.parse(self._filled())
        for index, token in enumerate(tokens):
            if token.type.startswith("math_block"):
                with self._at(_line_of(token)):
                    formula = Markup(mathml(token.content, display=True))
                _replace(token, _EQUATION.format(formula, f"({token.info})" if token.info else ""))
            elif token.type == "inline":
                self._finish_paragraph(tokens[index - 1], token, tokens[index + 1])
        sections = _name_sections(tokens, taken=[*_APPENDIX, *self._replication.findings, *self._images])
        return Prose(self._rendered(tokens), sections, self._figures, self._blanks.has_gaps)

    @contextmanager
    def _at(self, line: int) -> Iterator[None]:
        try:
            yield
        except MetachaosError as error:
            raise ScenarioError(str(error), file=f"{self._file}, line {line}") from None

    def _filled(self) -> str:
        """The Markdown without blanks, in the same lines."""

        def value(blank: re.Match[str]) -> str:
            if not blank[2]:
                raise MetachaosError(
                    "a blank is not closed; end it with }} on the same line, or in a formula write { {"
                )
            return self._blanks.fill(blank[1])

        lines = []
        for number, line in enumerate(self._replication.article.text.split("\n"), 1):
            with self._at(number):
                lines.append(_BLANK.sub(value, line))
        return "\n".join(lines)

    def _rendered(self, tokens: list[Token]) -> Markup:
        return Markup(self._markdown.renderer.render(tokens, self._markdown.options, {}))

    def _finish_paragraph(self, opening: Token, inline: Token, closing: Token) -> None:
        parts, line = inline.children or [], _line_of(inline)
        if opening.type == "paragraph_open" and [part.type for part in parts] == ["image"]:
            opening.hidden = closing.hidden = True
            self._finish_text(parts[0].children or [], line)
            with self._at(line):
                _replace(inline, self._figure(parts[0]))
        else:
            self._finish_text(parts, line)

    def _finish_text(self, parts: list[Token], line: int) -> None:
        """Typeset the formulas among the parts of a paragraph or caption, and colour its verdicts."""
        for index, part in enumerate(parts):
            if part.type in ("softbreak", "hardbreak"):
                line += 1
            with self._at(line):
                if part.type == "image":
                    raise MetachaosError(f"the figure {quoted(_name_of(part))} is in a text; put blank lines around it")
                if part.type in ("math_inline", "math_inline_double"):
                    _replace(part, mathml(part.content, display=part.type == "math_inline_double"))
            if part.type == "link_open" and (text := parts[index + 1].content) in OUTCOMES:
                part.attrSet("class", f"tag {text.replace(' ', '-')}")

    def _figure(self, image: Token) -> str:
        name, figures = _name_of(image), self._replication.contents["figures"]
        if not self._blanks.has("figure", name, figures):
            return ""
        if self._figures.count(name) > 1:
            raise MetachaosError(f"{name} is shown twice; show it once, and refer to it as {{{{ figure {name} }}}}")
        caption = self._rendered([Token("inline", "", 0, children=image.children)])
        # The config's caption says how its runs were picked, and the article's own has to be told.
        picked = {letter for letter, panel in figures[name]["panels"].items() if panel.get("pick")}
        lines = [line for line in self._replication.lines_on(name) if picked & set(line.letters.split(", "))]
        runs = [f"({line.letters}) {line.typical}." for line in lines if line.typical]
        return _FIGURE.format(
            name=name,
            source=self._images[name],
            title=figures[name].get("title") or name,
            number=self._figures.index(name) + 1,
            caption=caption or figures[name].get("caption", ""),
            runs=" ".join(runs) if caption else "",
        )


def _name_of(image: Token) -> str:
    return unquote(str(image.attrs["src"]))


def _line_of(token: Token) -> int:
    return token.map[0] + 1 if token.map else 1


def _replace(token: Token, html: str) -> None:
    token.type, token.content, token.children = "html_inline", str(html), None


def _name_sections(tokens: list[Token], taken: Collection[str]) -> dict[str, str]:
    """Give each heading the id that GitHub would, and return the titles of the upper levels."""
    sections, ids = {}, set(taken)
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            title = "".join(part.content for part in inline.children or [] if part.type in ("text", "code_inline"))
            opening.attrSet("id", name := unique_slug(slugify(title) or "section", ids))
            if opening.tag in ("h1", "h2"):
                sections[name] = title
    return sections
