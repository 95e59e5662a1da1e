"""The settings that reach the workflow through Snakemake's `config`.

Snakemake's reader takes `0300` for 192 and `1e-3` for text, lets a duplicate key win, and forgets line numbers. So
each file that it has read is read again with ours.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from metachaos.project.contents import SECTIONS
from metachaos.reading.document import NULLS, Document, Key, read_document
from metachaos.reading.words import spelt_as
from metachaos.workflow.host import Host

_ABSENT = object()


def overrides_of(config: Mapping[str, Any], host: Host, root: Path) -> list[Document]:
    """What is laid over the config folder, in order. Keys of a parent workflow's own are left to it."""
    files = [path for path in host.config_files if path.is_file()]  # a pipe cannot be read twice
    if host.is_module:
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
            documents.append(Document(document.name, our_sections(document.data), document.lines))
    typed = dict(_leaves(host.command_line_config))
    explained.update(typed)
    given = config if alone and files != host.config_files else our_sections(config)
    others = {key: value for key, value in _leaves(given) if explained.get(key, _ABSENT) != value}
    documents.append(Document("Snakemake's config", _nested(others)))
    command_line = _nested({key: None if value in NULLS else value for key, value in typed.items()})
    return [*documents, Document("--config", command_line if alone else our_sections(command_line))]


def our_sections(config: Mapping[str, Any]) -> dict[str, Any]:
    """The part of a shared config that is meant for this workflow."""
    mappings = {name: value for name, value in config.items() if isinstance(value, Mapping)}
    return {name: value for name, value in mappings.items() if spelt_as(str(name), SECTIONS) in SECTIONS}


def _as_snakemake_reads(path: Path) -> dict[str, Any]:
    from snakemake.common.configfile import load_configfile

    return load_configfile(path)


def _as_typed(config: Mapping[str, Any], files: list[Path]) -> dict[str, Any]:
    """A module's config, in which each value that a parent took from a file is again the text of that file.

    The parent may have moved it, so its origin is the equal value whose key ends in the same way for longest.
    """
    origins: dict[str, list[tuple[Key, object, Path]]] = {}
    for path in reversed(files):
        for key, value in _leaves(_as_snakemake_reads(path)):
            origins.setdefault(key[-1], []).append((key, value, path))
    texts: dict[Path, dict[Key, object]] = {}
    typed = {}
    for key, value in _leaves(config):
        typed[key] = value
        equal = [(origin, path) for origin, seen, path in origins.get(key[-1], ()) if seen == value]
        if equal:
            origin, path = max(equal, key=lambda found: _common_ending(found[0], key))
            if path not in texts:
                texts[path] = dict(_leaves(read_document(path).data))
            typed[key] = texts[path].get(origin, value)
    return _nested(typed)


def _common_ending(first: Key, second: Key) -> int:
    return max(size for size in range(1, len(first) + 1) if first[-size:] == second[-size:])


def _leaves(node: Mapping[Any, Any], above: Key = ()) -> Iterator[tuple[Key, Any]]:
    """The values of nested mappings, each with its whole key."""
    for name, value in node.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, (*above, str(name)))
        else:
            yield (*above, str(name)), value


def _nested(leaves: Mapping[Key, object]) -> dict[str, Any]:
    nested: dict[str, Any] = {}
    for key, value in leaves.items():
        node = nested
        for name in key[:-1]:
            node = node.setdefault(name, {})
        node[key[-1]] = value
    return nested
