"""Set up the workflow outside the checkout."""

from pathlib import Path

from metachaos.cli.template import MANIFEST, Manifest, shipped_files, write_file
from metachaos.errors import MetachaosError


def write_workflow(folder: Path) -> None:
    """Copy the Snakefile, its rules, the profiles, the config and the examples. An edited file is never overwritten."""
    files = shipped_files()
    manifest = Manifest.of(files)
    for name in files:
        target = folder / name
        if target.exists() and not manifest.shipped(name, target.read_bytes()):
            fix = "choose an empty folder, or keep your edits and update the rest with `metachaos init --upgrade`"
            raise MetachaosError(f"{target} exists and differs from ours; {fix}")
    manifest.write(folder / MANIFEST)
    for name, content in files.items():
        write_file(folder / name, content)
    print(f"Wrote {len(files)} files to {folder.resolve()}. Build everything there with: snakemake --cores 8")
