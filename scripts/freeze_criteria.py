"""Record the paraphrases and criteria of our claims. One may change only together with its note under `revised`."""

import argparse
import json
import sys
from pathlib import Path

from metachaos.claims.files import papers_in
from metachaos.claims.source import read_source
from metachaos.fingerprint import data_digest

ROOT = Path(__file__).parents[1]
Record = dict[str, dict[str, str | None]]  # by paper and claim


def present(folder: Path) -> Record:
    """What each claim states and asks for now, with a digest of its note."""
    return {
        f"{paper}/{claim.id}": {
            "says": claim.says,
            "holds": claim.holds if isinstance(claim.holds, str) else None,
            "conditionally": claim.conditionally[0] if claim.conditionally else None,
            "revised": claim.revised and data_digest(claim.revised)[:8],
        }
        for paper in papers_in([folder])
        for claim in read_source(paper, folder).claims.values()
    }


def unexplained(frozen: Record, now: Record) -> list[str]:
    """The claims that are gone, or have changed without a new note."""
    changed = [name for name in frozen if now.get(name) != frozen[name]]
    return [name for name in changed if name not in now or now[name]["revised"] in (None, frozen[name]["revised"])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if the record is not current")
    parser.add_argument("--record", type=Path, default=ROOT / "tests/claims/frozen.json", help="the file to keep")
    arguments = parser.parse_args()
    frozen, now = json.loads(arguments.record.read_text(encoding="utf-8")), present(ROOT / "workflow/claims")
    if names := unexplained(frozen, now):
        sys.exit(
            f"Error: frozen, but changed or gone: {', '.join(names)}; undo that, or say under `revised` what changed "
            "and why, with any `earlier_verdicts` and `earlier_statement`"
        )
    if not arguments.check:
        arguments.record.write_text(json.dumps(now, indent=1, ensure_ascii=False) + "\n", "utf-8", newline="\n")
    elif now != frozen:
        sys.exit(f"Error: {arguments.record} is not current; run `python scripts/freeze_criteria.py`")


if __name__ == "__main__":
    main()
