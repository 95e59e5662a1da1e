"""Replace, add and remove entries of a YAML file, and leave the rest of its text alone.

An entry is an item of a top-level mapping, such as a scenario, or any other top-level value, such as a profile's
setting. Entries are compared by their values, with anchors resolved, so comments and layout are no difference.
"""

import hashlib
import json
import re
import textwrap
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import yaml

from metachaos.errors import ScenarioError
from metachaos.reading.document import Key, parse_document
from metachaos.reading.merge import nested


def entries_of(data: Mapping[str, object]) -> dict[Key, object]:
    """The entries of a file, by (section, name) or by (setting,)."""
    entries: dict[Key, object] = {}
    for section, content in data.items():
        if isinstance(content, dict):
            entries.update({(section, name): entry for name, entry in content.items()})
        elif content is not None:
            entries[section,] = content
    return entries


def entry_digests(data: Mapping[str, object]) -> dict[Key, str]:
    """A digest of each entry. The order of keys counts, since that of a model's variables is that of its state."""
    return {key: hashlib.sha256(json.dumps(entry).encode()).hexdigest()[:16] for key, entry in entries_of(data).items()}


def take_entries(text: str, source: str, keys: Collection[Key]) -> str:
    """`text` with these entries as `source` has them, or without them where it has none."""
    own, offered = _Outline.of(text), _Outline.of(source)
    wanted = own.entries | {key: entry for key, entry in offered.entries.items() if key in keys}
    wanted = {key: entry for key, entry in wanted.items() if key in offered.entries or key not in keys}

    merged = own.head
    for section in dict.fromkeys(key[0] for key in [*own.blocks, *wanted]):
        inside = [key for key in wanted if key[0] == section]
        if (section,) not in wanted:
            if not inside and any(key[0] == section for key in keys):
                continue
            heading = offered.heading(section).lstrip("\n") or f"{section}:\n"
            merged += own.heading(section) or f"\n{heading}"
        for key in inside:
            block = (offered if key in keys else own).blocks.get(key, _KeyText())
            around = own.blocks.get(key, block)
            indent = own.indent(section) if len(key) > 1 else ""
            body = re.sub(rf"(?m)^{_indent(block.body)}(?=.)", indent, block.body)
            merged = _appended(merged + around.above, body, key, wanted) + around.below
    return merged if _read(merged) == wanted else _spelt_out(nested(wanted))


def _appended(text: str, body: str, key: Key, wanted: Mapping[Key, object]) -> str:
    """The text with one more entry. If an anchor that it uses is gone or has changed, its values are spelt out."""
    if _read(text + body).get(key, ...) == wanted[key]:
        return text + body
    indent = _indent(body) or "  " * (len(key) - 1)
    comments = "".join(f"{indent}{comment}\n" for comment in re.findall(r"(?:^|\s)(# .*)", body))
    return text + comments + textwrap.indent(_spelt_out({key[-1]: wanted[key]}), indent)


@dataclass(frozen=True)
class _KeyText:
    """The text of one key, and the comments and blank lines around it."""

    above: str = ""
    body: str = ""
    below: str = ""

    @classmethod
    def of(cls, lines: list[str], top: int, start: int, end: int) -> "_KeyText":
        last = end
        while last > start + 1 and re.match(r"\s*(#|$)", lines[last - 1]):
            last -= 1
        return cls("".join(lines[top:start]), "".join(lines[start:last]), "".join(lines[last:end]))


@dataclass(frozen=True)
class _Outline:
    """A file cut into blocks: one for each entry, and one for the heading of each section."""

    entries: dict[Key, object]
    head: str = ""
    blocks: dict[Key, _KeyText] = field(default_factory=dict)

    @classmethod
    def of(cls, text: str) -> "_Outline":
        document = parse_document(text, "")
        entries = entries_of(document.data)
        lines = [line + "\n" for line in text.splitlines()]
        starts = {key: line - 1 for key, line in document.lines.items() if len(key) == 1 or key in entries}
        if not starts:
            return cls(entries, "".join(lines))
        first = min(starts.values())
        tops = [max(first, _top_of_comments(lines, start)) for start in starts.values()]
        blocks = {
            key: _KeyText.of(lines, top, start, end)
            for (key, start), (top, end) in zip(starts.items(), pairwise([*tops, len(lines)]), strict=True)
        }
        return cls(entries, "".join(lines[:first]), blocks)

    def heading(self, section: str) -> str:
        """The line that opens a section, with its comments; nothing if there is more on that line."""
        block = self.blocks.get((section,), _KeyText())
        if re.fullmatch(r"[^:]+:[ \t]*(#.*)?\n", block.body):
            return block.above + block.body + block.below
        return ""

    def indent(self, section: str) -> str:
        """The indentation of a section's entries."""
        bodies = [block.body for key, block in self.blocks.items() if key[:-1] == (section,)]
        return (_indent(bodies[0]) if bodies else "") or "  "


def _top_of_comments(lines: list[str], start: int) -> int:
    """Where the comments on the key in line `start` begin. Those that are indented further are on the key before."""
    above = re.compile(rf"\s*$| {{0,{len(_indent(lines[start]))}}}#")
    while start > 0 and above.match(lines[start - 1]):
        start -= 1
    return start


def _indent(text: str) -> str:
    return text[: len(text) - len(text.lstrip(" "))]


def _read(text: str) -> dict[Key, object]:
    try:
        return entries_of(parse_document(text, "").data)
    except ScenarioError:
        return {}


class _Plain(yaml.SafeDumper):
    """Writes no anchors, and no quotes around numbers, which a document holds as text."""

    yaml_implicit_resolvers = {}  # noqa: RUF012

    def ignore_aliases(self, data: object) -> bool:
        return True


_Plain.add_implicit_resolver("tag:yaml.org,2002:null", re.compile("^(~|null|Null|NULL|)$"), None)


def _spelt_out(data: Mapping[str, object]) -> str:
    settings_only = not any(isinstance(value, dict | list) for value in data.values())
    style = False if settings_only else None  # None puts the innermost mappings and lists on one line
    return yaml.dump(data, Dumper=_Plain, sort_keys=False, default_flow_style=style, allow_unicode=True, width=110)
