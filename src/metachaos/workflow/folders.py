"""Where a project's own files are."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from metachaos.errors import ScenarioError
from metachaos.project.layers import sections_of
from metachaos.project.project import config_files, is_overrides
from metachaos.reading.document import read_document

#: What one build keeps for the next. Deleting it loses no result.
MEMORY = Path(".snakemake/metachaos")


class Folders(NamedTuple):
    """A project is its config, and the claims and the article in the `workflow/` beside that."""

    config: Path
    #: Where the claims and the article are looked for, in order. A deployed copy falls back on its module.
    workflows: tuple[Path, ...]

    @property
    def reference(self) -> Path:
        """The file that a build is checked against."""
        return self.config / "reference.json"

    @property
    def claims(self) -> list[Path]:
        """The folders of claims."""
        return [folder / "claims" for folder in self.workflows]

    @property
    def article(self) -> Path | None:
        """The source of the article, if there is one."""
        paths = (folder / "article/article.md" for folder in self.workflows)
        return next((path for path in paths if path.is_file()), None)


def beside(config: Path) -> Folders:
    """The project of a config folder."""
    return Folders(config, (config.parent / "workflow",))


def of_module(config: Path, parents_files: Collection[Path]) -> Folders:
    """The project of a module. The workflow catalog deploys one with a copy of its config, which then stands for it.

    `parents_files` are the files that Snakemake has read as config. These hold overrides, and so are no copies.
    """
    own, deployed = beside(config), Path("config").absolute()
    if not deployed.is_dir() or deployed.samefile(config):
        return own
    read = {path.resolve() for path in parents_files}
    offered = [path for path in config_files(deployed) if not is_overrides(path) and path.resolve() not in read]
    has_schema = all((folder / "scenarios.schema.json").exists() for folder in (config, deployed))
    if any(_has_entries(path) for path in offered if has_schema or (config / path.name).exists()):
        return Folders(deployed, (*beside(deployed).workflows, *own.workflows))
    return own


def _has_entries(path: Path) -> bool:
    """Whether a file is for this workflow, and not the parent's own. One that cannot be read may be."""
    with suppress(ScenarioError):
        return bool(sections_of(read_document(path))[0])
    return True
