"""The files that `metachaos init` writes, and the manifest by which a later upgrade tells which of them were edited."""

import hashlib
import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from metachaos.cli import pins
from metachaos.cli.entries import entry_digests
from metachaos.errors import MetachaosError
from metachaos.fingerprint import files_under
from metachaos.project.project import is_overrides, template_folder
from metachaos.reading.document import Key, decode, parse_document
from metachaos.results.atomic import replacing

# pyproject.toml puts the same parts into the wheel.
PARTS = ("Snakefile", ".snakemake-workflow-catalog.yml", "workflow", "config", "profiles", "examples")
MANIFEST = ".metachaos-manifest.json"
STARTER = Path(__file__).with_name("starter")

RULES = ("workflow/Snakefile", "workflow/rules/")
REFERENCE = "config/reference.json"
REQUIREMENTS = "requirements.txt"
CI = ".github/workflows/check.yml"

# What any project needs of the template. The rest is about our papers.
_GENERAL = ("Snakefile", *RULES, "config/scenarios.schema.json", "profiles/default/", "profiles/slurm/config.yaml")


def shipped_files(*, empty: bool = False) -> dict[str, bytes]:
    """The content, by path, of each file that an upgrade looks after. An `empty` project has none of our papers."""
    files = _template_files()
    if empty:
        files = {name: content for name, content in files.items() if name.startswith(_GENERAL)}
    return files | _files_in(STARTER / ("empty" if empty else "papers")) | repository_files()


def example_files() -> dict[str, bytes]:
    """What an empty project starts with. These are the user's from then on, so no upgrade knows of them."""
    return _files_in(STARTER / "example")


def repository_files() -> dict[str, bytes]:
    """What a project needs in order to be checked in a repository of its own."""
    files = {name: _unix_lines((STARTER / "common" / name).read_bytes()) for name in (".gitignore", CI)}
    files[CI] = files[CI].replace(b"PYTHON_VERSION", pins.PYTHON.encode())
    return files | {REQUIREMENTS: pins.requirements().encode(), "requirements.lock": pins.lock().encode()}


def key_reference() -> bytes:
    """The page that documents the keys of scenario files."""
    return (template_folder() / "config/README.md").read_bytes()


def _template_files() -> dict[str, bytes]:
    """The template is a checkout or a copy of one, so its overrides are somebody's edits, and are left out."""
    root, files = template_folder(), {}
    for part in PARTS:
        if (root / part).is_file():
            files[part] = _unix_lines((root / part).read_bytes())
        for name, content in _files_in(root / part).items():
            if not (part == "config" and is_overrides(name)):
                files[f"{part}/{name}"] = content
    return files


def _files_in(folder: Path) -> dict[str, bytes]:
    return {name: _unix_lines((folder / name).read_bytes()) for name in files_under(folder) if (folder / name).exists()}


def _unix_lines(content: bytes) -> bytes:
    return content.replace(b"\r\n", b"\n")


def is_yaml(name: str) -> bool:
    """Whether a file consists of entries. GitHub's workflow and the data of a claim are not read as such."""
    return name.lower().endswith((".yaml", ".yml")) and not name.startswith((".github/", "workflow/"))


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
    empty: bool = False  # whether the project was made without our papers

    @classmethod
    def of(cls, files: Mapping[str, bytes], *, empty: bool = False) -> "Manifest":
        """The manifest of these files."""
        documents = [parse_document(decode(content), name) for name, content in files.items() if is_yaml(name)]
        return cls(
            {name: _digest(content) for name, content in files.items()},
            {document.name: entry_digests(document.data) for document in documents},
            empty,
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
            return cls(dict(stored["files"]), entries, stored.get("empty") is True)
        except (ValueError, LookupError, TypeError, AttributeError):
            fix = "restore it, or delete it to compare the folder with the first release"
            raise MetachaosError(f"{path} is damaged; {fix}") from None

    def write(self, path: Path) -> None:
        """Store the manifest."""
        entries = {
            name: {": ".join(key): digest for key, digest in digests.items()} for name, digests in self.entries.items()
        }
        stored = {"empty": self.empty, "files": self.files, "entries": entries}
        write_file(path, json.dumps(stored, indent=1).encode() + b"\n")

    def without(self, names: Collection[str]) -> "Manifest":
        """The manifest of a folder that was not given some files."""
        return Manifest(
            {name: digest for name, digest in self.files.items() if name not in names},
            {name: digests for name, digests in self.entries.items() if name not in names},
            self.empty,
        )

    def shipped(self, name: str, content: bytes) -> bool:
        """Whether a file is as this version shipped it, apart from its line ends."""
        return self.files.get(name) == _digest(content)
