"""Remove what a scenario's new tables leave out of date."""

import shutil
from pathlib import Path

from metachaos.workflow.plan import Plan


def tidy(plan: Plan, scenario: str, table: str) -> None:
    """Remove, from beside one of its tables, shards that are no longer made and a default figure that is not."""
    folder = Path(table).parent
    made = range(plan.shards(scenario) if scenario in plan.sharded else 0)
    for shard in (folder / "shards").glob("[0-9]*"):
        if shard.name.isdecimal() and int(shard.name) not in made:
            shutil.rmtree(shard)
    if scenario not in plan.unshown:
        for form in ("png", "pdf", "stamp"):
            (folder / f"figure.{form}").unlink(missing_ok=True)
