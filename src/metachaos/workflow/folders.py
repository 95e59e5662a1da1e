"""Where a project's own files are."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from metachaos.project.layers import sections_of
from metachaos.project.project import config_documents, is_overrides
from metachaos.reading.document import Document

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


def of_config(config: Path) -> Folders:
    """The project of a config folder."""
    return Folders(config, (config.parent / "workflow",))


def of_module(config: Path, parents_files: Collection[Path]) -> Folders:
    """The project of a module. The workflow catalog deploys one with a copy of its config, which stands for it."""
    own, deployed = of_config(config), Path("config").absolute()
    if not deployed.is_dir() or deployed.samefile(config):
        return own
    offered = [Path(document.name) for document in our_documents(deployed, parents_files)]
    has_schema = all((folder / "scenarios.schema.json").exists() for folder in (config, deployed))
    if any(has_schema or (config / path.name).exists() for path in offered if not is_overrides(path)):
        return Folders(deployed, (*of_config(deployed).workflows, *own.workflows))
    return own


def our_documents(shared: Path, parents_files: Collection[Path]) -> list[Document]:
    """The files of a parent's config folder that are for this workflow. One that cannot be read may be.

    `parents_files` are those that Snakemake has read as config. They hold overrides, which the parent may pass on.
    """
    overrides = {path.resolve() for path in parents_files}
    others = [document for document in config_documents(shared) if Path(document.name).resolve() not in overrides]
    return [document for document in others if document.fault or sections_of(document)[0]]
