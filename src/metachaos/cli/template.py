"""The files that `metachaos init` writes, and the manifest by which a later upgrade tells which of them were edited."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from metachaos.cli.entries import Key, entry_digests
from metachaos.errors import MetachaosError
from metachaos.project.project import template_folder
from metachaos.reading.document import decode, parse_document
from metachaos.results.atomic import replacing

# pyproject.toml puts the same parts into the wheel.
PARTS = ("Snakefile", ".snakemake-workflow-catalog.yml", "workflow", "config", "profiles", "examples")
MANIFEST = ".metachaos-manifest.json"


def shipped_files() -> dict[str, bytes]:
    """The content of each file by its path, without what an editor, a file manager or Python left among them."""
    root = template_folder()
    paths = [root / part for part in PARTS]
    for part in PARTS:
        for path in sorted((root / part).rglob("*")):
            if not any(name.startswith(".") or name == "__pycache__" for name in path.relative_to(root).parts):
                paths.append(path)
    return {path.relative_to(root).as_posix(): _unix_lines(path.read_bytes()) for path in paths if path.is_file()}


def _unix_lines(content: bytes) -> bytes:
    return content.replace(b"\r\n", b"\n")


def is_yaml(name: str) -> bool:
    """Whether a file consists of entries."""
    return name.endswith((".yaml", ".yml"))


def write_file(path: Path, content: bytes) -> None:
    """Write atomically, through a link, and with the permissions that the file had. A script gets its run bit."""
    path = path.resolve()
    with replacing(path) as temporary:
        temporary.write_bytes(content)
        mode = (path if path.exists() else temporary).stat().st_mode
        if content.startswith(b"#!"):
            mode |= (mode & 0o444) >> 2  # whoever may read it may run it
        temporary.chmod(mode)


def _digest(content: bytes) -> str:
    return hashlib.sha256(_unix_lines(content)).hexdigest()[:16]


@dataclass(frozen=True)
class Manifest:
    """Digests of the files that one version ships, and of each entry in its YAML files."""

    files: dict[str, str]
    entries: dict[str, dict[Key, str]]

    @classmethod
    def of(cls, files: Mapping[str, bytes]) -> "Manifest":
        """The manifest of these files."""
        documents = [parse_document(decode(content), name) for name, content in files.items() if is_yaml(name)]
        return cls(
            {name: _digest(content) for name, content in files.items()},
            {document.name: entry_digests(document.data) for document in documents},
        )

    @classmethod
    def read(cls, path: Path) -> "Manifest":
        """A stored manifest."""
        try:
            stored = json.loads(path.read_bytes())
            entries = {
                name: {tuple(key.split(": ", 1)): digest for key, digest in digests.items()}
                for name, digests in stored["entries"].items()
            }
            return cls(dict(stored["files"]), entries)
        except (ValueError, LookupError, TypeError, AttributeError):
            fix = "restore it, or delete it to compare the folder with the first release"
            raise MetachaosError(f"{path} is damaged; {fix}") from None

    def write(self, path: Path) -> None:
        """Store the manifest."""
        entries = {
            name: {": ".join(key): digest for key, digest in digests.items()} for name, digests in self.entries.items()
        }
        write_file(path, json.dumps({"files": self.files, "entries": entries}, indent=1).encode() + b"\n")

    def shipped(self, name: str, content: bytes) -> bool:
        """Whether a file is as this version shipped it, apart from its line ends."""
        return self.files.get(name) == _digest(content)
