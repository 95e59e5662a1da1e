"""Set up the workflow outside the checkout."""

from pathlib import Path

from metachaos.errors import MetachaosError
from metachaos.project.project import template_folder
from metachaos.results.atomic import write_text


def write_workflow(folder: Path) -> None:
    """Copy the Snakefile, its rules, the profiles and the config. An edited file is never overwritten."""
    source = template_folder()
    files = [source / "Snakefile"]
    files += [
        path for part in ("workflow", "config", "profiles") for path in (source / part).rglob("*") if path.is_file()
    ]
    texts = {folder / path.relative_to(source): path.read_text(encoding="utf-8") for path in sorted(files)}
    for target, text in texts.items():
        if target.exists() and target.read_bytes() != text.encode():
            raise MetachaosError(f"{target} exists and differs from ours; choose an empty folder, or move it away")
    for target, text in texts.items():
        write_text(target, text)
    print(f"Wrote {len(texts)} files to {folder.resolve()}. Build everything there with: snakemake --cores 8")
