"""The settings that reach the workflow through Snakemake's `config`.

Snakemake's reader takes `0300` for 192 and `1e-3` for text, lets a duplicate key win, and forgets line numbers. So
each file that it has read is read again with ours.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from metachaos.errors import ScenarioError
from metachaos.project.contents import SECTIONS
from metachaos.reading.document import NULLS, Document, Key, read_document
from metachaos.reading.merge import nested
from metachaos.reading.words import spelt_as
from metachaos.workflow.host import Host

_ABSENT = object()


def overrides_of(config: Mapping[str, Any], host: Host, root: Path) -> list[Document]:
    """What is laid over the config folder, in order. Keys of a parent workflow's own are left to it."""
    files = [path for path in host.config_files if path.is_file()]  # a pipe cannot be read twice
    if host.is_module and our_sections(config) != our_sections(host.whole_config):
        return [Document("the module's config", _as_typed(our_sections(config), files))]
    alone = host.stands_alone(root)
    documents = []
    explained: dict[Key, object] = {}
    for path in files:
        seen = _as_snakemake_reads(path)
        explained.update(_leaves(seen))
        if alone and path in host.command_line_files:
            documents.append(read_document(path))
        elif our_sections(seen):
            document = read_document(path)
            documents.append(replace(document, data=our_sections(document.data)))
    typed = dict(_leaves(host.command_line_config))
    explained.update(typed)
    given = config if alone and files != host.config_files else our_sections(config)
    others = {key: value for key, value in _leaves(given) if explained.get(key, _ABSENT) != value}
    documents.append(Document("Snakemake's config", nested(others)))
    command_line = nested({key: None if value in NULLS else value for key, value in typed.items()})
    return [*documents, Document("--config", command_line if alone else our_sections(command_line))]


def our_sections(config: Mapping[str, Any]) -> dict[str, Any]:
    """The part of a shared config that is meant for this workflow."""
    mappings = {name: value for name, value in config.items() if isinstance(value, Mapping)}
    return {name: value for name, value in mappings.items() if spelt_as(str(name), SECTIONS) in SECTIONS}


def _as_snakemake_reads(path: Path) -> dict[str, Any]:
    from snakemake.common.configfile import load_configfile

    return load_configfile(path)


def _as_typed(config: Mapping[str, Any], files: list[Path]) -> dict[str, Any]:
    """A module's config, in which each key and value that a parent took from a file is again the text of that file.

    The parent may have moved it, so its origin is the equal value whose key ends in the same way for longest.
    """
    origins: dict[str, list[_Origin]] = {}
    for path in reversed(files):
        with suppress(ScenarioError):  # a file that only Snakemake can read is the parent's own
            for origin in _origins(_as_snakemake_reads(path), read_document(path).data):
                origins.setdefault(origin.seen_key[-1], []).append(origin)
    typed = {}
    for key, value in _leaves(config):
        equal = [origin for origin in origins.get(key[-1], ()) if origin.seen == value]
        if equal:
            origin = max(equal, key=lambda origin: _common_ending(origin.seen_key, key))
            shared = _common_ending(origin.seen_key, key)
            key, value = key[:-shared] + origin.typed_key[-shared:], origin.typed
        typed[key] = value
    return nested(typed)


class _Origin(NamedTuple):
    """A value of a file with its whole key, as Snakemake sees them and as they were typed."""

    seen_key: Key
    seen: object
    typed_key: Key
    typed: object


def _origins(seen: Mapping[Any, Any], typed: Mapping[str, Any], above: tuple[Key, Key] = ((), ())) -> Iterator[_Origin]:
    for typed_name, typed_value in typed.items():
        name = typed_name if typed_name in seen else _as_yaml_reads(typed_name)
        if name in seen:
            keys = (*above[0], str(name)), (*above[1], typed_name)
            if isinstance(seen[name], Mapping) and isinstance(typed_value, Mapping) and typed_value:
                yield from _origins(seen[name], typed_value, keys)
            else:
                yield _Origin(keys[0], seen[name], keys[1], typed_value)


def _as_yaml_reads(name: str) -> object:
    """What YAML makes of a key without quotes, such as 8 of `010` and False of `No`."""
    return yaml.safe_load(name) if re.fullmatch(r"[\w.+][\w.+-]*", name) else name


def _common_ending(first: Key, second: Key) -> int:
    return max(size for size in range(1, len(first) + 1) if first[-size:] == second[-size:])


def _leaves(node: Mapping[Any, Any], above: Key = ()) -> Iterator[tuple[Key, Any]]:
    """The values of nested mappings, each with its whole key."""
    for name, value in node.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, (*above, str(name)))
        else:
            yield (*above, str(name)), value
