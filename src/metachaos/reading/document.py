"""Turn a YAML file, however it was saved, into plain data that remembers its line numbers.

Scalars stay text. The schema decides what is a number, so `1e-3`, `010` and `no` mean what they appear to.
"""

import codecs
import itertools
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any, TypeVar

import yaml

from metachaos.errors import ScenarioError, quoted
from metachaos.reading import limits
from metachaos.reading.hints import comma_advice, list_comma_advice
from metachaos.reading.words import folded

Key = tuple[str, ...]
T = TypeVar("T")

NULLS = ("", "~", "null", "Null", "NULL")
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_TOO_DEEP = f"is nested past the limit of {limits.NESTING} levels; flatten it"
_NO_SPACE = re.compile(r"(?P<key>[\w.]+) ?(?P<sign>:(?=[^ /])|=|<-) ?(?P<value>.+)")  # H:0.5, H = 0.5
_BLANKS = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u200b": None, "\ufeff": None, "\x1a": None})


class Inheriting(dict[str, T]):
    """A mapping that took some keys from others by `<<`. Those yield to its own, however they are spelt."""

    def __init__(self, values: dict[str, T], inherited: list[str]) -> None:
        super().__init__(values)
        self.inherited = inherited  # the strongest first


yaml.SafeDumper.add_representer(Inheriting, yaml.SafeDumper.represent_dict)


@dataclass(frozen=True)
class Document:
    """The content of one file, or of settings given some other way."""

    name: str
    data: dict[str, Any]
    lines: dict[Key, int] = field(default_factory=dict)
    fault: ScenarioError | None = None  # why it has no data
    doubts: dict[Key, str] = field(default_factory=dict)  # about lists, whose spacing the data do not keep
    unspaced: dict[Key, str] = field(default_factory=dict)  # the fix for each key such as `signed:true` in braces

    def as_typed(self, key: Key) -> Key:
        """The leading parts of `key` that this document sets, in its own spelling."""
        node: object = self.data
        typed: list[str] = []
        for part in key:
            if not isinstance(node, dict):
                break
            is_a_name = len(typed) == 1  # of an entry, which has one spelling
            alike = (name for name in node if not is_a_name and _folded_name(name) == _folded_name(part))
            if (found := part if part in node else next(alike, None)) is None:
                break
            typed.append(found)
            node = node[found]
        return tuple(typed)

    def depth(self, key: Key) -> int:
        """How many leading parts of `key` this document sets."""
        return len(self.as_typed(key))

    def line(self, key: Key) -> int | None:
        """The line of a key, or of the nearest one above it."""
        key = self.as_typed(key) + key[self.depth(key) :]
        above = (key[:size] for size in range(len(key), 0, -1))
        return next((self.lines[known] for known in above if known in self.lines), None)

    def blame(self, error: ScenarioError) -> ScenarioError:
        """The error, placed at the nearest line of this document."""
        typed = self.as_typed(error.key)
        for key, fix in self.unspaced.items():  # one beside the fault or below it is its likely cause
            if all(ours == theirs for ours, theirs in zip(key[:-1], typed, strict=False)):
                problem = f"{quoted(key[-1])} is a key with no value; {fix}"
                return ScenarioError(problem, key[:-1], f"{self.name}, line {self.lines[key]}")
        line, problem = self.line(error.key), error.problem
        if doubt := self.doubts.get(typed) or self._origin(typed, error):
            problem += f". {doubt}"
        return ScenarioError(problem, error.key, self.name if line is None else f"{self.name}, line {line}")

    def _origin(self, typed: Key, error: ScenarioError) -> str | None:
        """Where a faulty value is, if it was read from a data file."""
        node: Any = reduce(getitem, typed, self.data)
        file = node.get("file") if isinstance(node, dict) else None
        if not isinstance(file, str) or Path(file).name in error.problem:
            return None
        indices = [int(part) + 1 for part in error.key[len(typed) :] if part.isdecimal()]
        place = "".join(f", {what} {index}" for what, index in zip(("row", "column"), indices, strict=False))
        return f"See {file}{place}{' of its numbers' if place else ''}"


def _folded_name(name: object) -> list[str]:
    return [folded(part) for part in str(name).split(".")]


def read_document(path: Path) -> Document:
    """Read a YAML or JSON file."""
    name = str(path)
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise ScenarioError(f"cannot be read ({error.strerror}); check the path", file=name) from None
    if len(content) > limits.FILE_BYTES:
        raise ScenarioError(f"is larger than the limit of {limits.FILE_BYTES:,} bytes; split it", file=name)
    return parse_document(decode(content), name)


def parse_document(text: str, name: str) -> Document:
    """Parse YAML text. `name` stands for it in messages."""
    builder = _Builder(_tidy(text), name)
    try:
        data = builder.build()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        lines = builder.text.split("\n")
        fix = _syntax_advice("".join(lines[line : line + 1]), before="".join(lines[line - 1 : line]))
        place = f"{name}, line {line + 1}"
        if "nesting" in str(error.problem):  # the parser reads ahead, and can reach its own limit before ours
            raise ScenarioError(_TOO_DEEP, file=place) from None
        raise ScenarioError(f"is not valid YAML ({error.problem}); {fix}", file=place) from None
    except yaml.YAMLError:
        raise ScenarioError("holds control characters; save it as plain UTF-8 text", file=name) from None
    if not isinstance(data, dict | None):
        raise ScenarioError("must be a mapping; start the file with 'scenarios:'", file=name)
    return Document(name, data or {}, builder.lines, doubts=builder.doubts, unspaced=builder.unspaced)


def decode(content: bytes) -> str:
    """The text of a file, in whichever encoding an editor saved it."""
    encoding = next((encoding for mark, encoding in _BYTE_ORDER_MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    # A legacy code page is harmless in a comment. Anywhere else, the replacement character is refused.
    return content.decode(encoding, errors="replace")


def _tidy(text: str) -> str:
    """Text with plain blanks and line ends, in which an accented letter is one character."""
    text = unicodedata.normalize("NFC", text.translate(_BLANKS))
    return "\n".join(line.rstrip(" \t") for line in re.split(r"\r\n?|\n", text))


def _syntax_advice(line: str, before: str) -> str:
    if line.startswith("```"):
        return "remove the lines of backticks, which belong to Markdown"
    if "\t" in line:
        return "indent with spaces, not tabs"
    if pair := _NO_SPACE.fullmatch(before.strip()) or _NO_SPACE.fullmatch(line.strip()):
        return _pair_advice(pair)
    if re.search(r"\{.*[\w^][\[{]", line):
        return "put quotes round a formula that has square or curly brackets"
    return "check the indentation, brackets and quotes"


def _pair_advice(pair: re.Match[str]) -> str:
    fix = "put a space after the colon" if pair["sign"] == ":" else "give a value after a colon and a space"
    return f"{fix}, as in {quoted(pair['key'] + ': ' + pair['value'])}"


def _touch(first: Any, second: Any) -> bool:
    """Whether only a comma stands between two items."""
    return (first.end_mark.line, first.end_mark.column + 1) == (second.start_mark.line, second.start_mark.column)


def _line(event: Any) -> int:
    return event.start_mark.line + 1


def _is_empty(event: Any) -> bool:
    return isinstance(event, yaml.ScalarEvent) and event.value == "" and not event.style


class _Builder:
    """Builds data from the parser's events, so that limits apply before anything large exists."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name
        self.events: Iterator[Any] = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self.lines: dict[Key, int] = {}
        self.doubts: dict[Key, str] = {}
        self.unspaced: dict[Key, str] = {}
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.count = 0

    def build(self) -> Any:
        data = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                if data is not None and getattr(event, "value", None) != "":
                    raise self.error(event, (), "a second YAML document starts here; remove the '---'")
                data = self.node(event, ()) or data
        return data

    def error(self, event: Any, key: Key, problem: str) -> ScenarioError:
        return ScenarioError(problem, key, f"{self.name}, line {_line(event)}")

    def node(self, event: Any, key: Key) -> Any:
        if len(key) > limits.NESTING:
            raise self.error(event, key[:3], _TOO_DEEP)
        before = self.count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.error(event, key, f"*{event.anchor} is not defined; put &{event.anchor} above it")
            value, size = self.anchors[event.anchor]
        elif event.tag and not event.tag.endswith((":str", ":int", ":float", ":bool", ":map", ":seq")):
            raise self.error(event, key, f"the YAML tag {quoted(event.tag)} is not supported; remove it")
        elif isinstance(event, yaml.ScalarEvent):
            value, size = self.scalar(event, key), 1
        elif isinstance(event, yaml.SequenceStartEvent):
            value, size = self.sequence(key), 1
        else:
            value, size = self.mapping(key, in_braces=bool(event.flow_style)), 1
        self.count += size
        if self.count > limits.VALUES:
            raise self.error(event, key[:3], f"passes the limit of {limits.VALUES:,} values; split the file")
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - before
        return value

    def children(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def scalar(self, event: Any, key: Key) -> str | None:
        if "\ufffd" in event.value:
            raise self.error(event, key, "holds a character that is not UTF-8; save the file as UTF-8")
        return None if not event.style and event.value in NULLS else event.value

    def sequence(self, key: Key) -> list[Any]:
        items, events = [], []
        for index, event in enumerate(self.children()):
            items.append(self.node(event, (*key, str(index))))
            events.append(event)
        if items and all(isinstance(event, yaml.ScalarEvent) and not event.style for event in events):
            commas = ["," if _touch(*pair) else ", " for pair in itertools.pairwise(events)]
            typed = "".join(event.value + comma for event, comma in zip(events, [*commas, ""], strict=True))
            if "," in commas and (doubt := list_comma_advice(typed)):
                self.doubts[key] = doubt
        return items

    def mapping(self, key: Key, in_braces: bool) -> dict[str, Any]:
        own: dict[str, Any] = {}
        previous = None  # the event of the last value, or of its last piece
        for event in self.children():
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, key, "a key must be a plain name")
            name, following = (self.scalar(event, key) or "").strip(), next(self.events)
            if in_braces and own and _is_empty(following):  # YAML may have cut the last value at a comma
                last = next(reversed(own))
                text = own[last] if isinstance(own[last], str) else ""
                if text.count("(") > text.count(")"):  # {N: min(N, K)}
                    between_digits = re.search(r"(?<![\w.])\d+$", text) and name[:1].isdecimal()
                    own[last] = text + ("," if between_digits and _touch(previous, event) else ", ") + name
                    previous = event
                    continue
                if name[:1].isdecimal():  # {d1: 0,12}
                    raise self.error(event, (*key, last), comma_advice(f"{own[last]},{name}"))
            if in_braces and _is_empty(following) and not event.style and (pair := _NO_SPACE.fullmatch(name)):
                self.unspaced[*key, name] = _pair_advice(pair)
            here, previous = (*key, name), following
            if name in own:
                fix = "list the anchors in one, as in <<: [*a, *b]" if name == "<<" else "keep one"
                raise self.error(event, here, f"is given twice (also on line {self.lines[here]}); {fix}")
            self.lines[here] = _line(event)
            own[name] = self.node(following, here)
        return self.with_inherited(own, key) if "<<" in own else own

    def with_inherited(self, own: dict[str, object], key: Key) -> dict[str, object]:
        parents = own.pop("<<")
        inherited: list[str] = []
        for parent in parents if isinstance(parents, list) else [parents]:
            if not isinstance(parent, dict):
                place = f"{self.name}, line {self.lines[*key, '<<']}"
                raise ScenarioError("'<<' takes a mapping, such as *defaults", key, place)
            weak = parent.inherited if isinstance(parent, Inheriting) else []
            by_strength = [*(name for name in parent if name not in weak), *weak]
            inherited += [name for name in by_strength if name not in own]
            own = parent | own
        return Inheriting(own, inherited)
