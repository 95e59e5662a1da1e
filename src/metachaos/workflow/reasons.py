"""Why a job reruns, in words. Snakemake's own reason for it is only "Forced execution"."""

from metachaos.changes.edits import changed_settings
from metachaos.results.stamps import Stamp
from metachaos.workflow.recipes import Recipe

_MOST = 5  # settings that are listed for one job


def reasons(found: Stamp | None, recipe: Recipe) -> list[str]:
    """What has changed since a file was made. A changed input is left to its own recipe to explain."""
    if found is None:
        return ["Some outputs have no stamp or were changed from outside, and are rebuilt."]
    lines = _of_settings(found, recipe) if recipe.name else []
    for part, now in recipe.stamp["code"].items():
        if found["code"].get(part) != now:
            lines.append(_of_code(part, now, recipe.rule.wildcards.get("paper", "")))
    return lines


def _of_settings(found: Stamp, recipe: Recipe) -> list[str]:
    old, new = found["settings"], recipe.stamp["settings"]
    changed = [
        f"{setting.name} changed from {setting.old} to {setting.new}"
        for param in ("scenario", "study", "figure")
        for setting in changed_settings(old.get(param, {}), new.get(param, {}))
    ]
    if len(changed) > _MOST:
        changed[_MOST:] = [f"and {len(changed) - _MOST} more settings changed"]
    if old.get("edited") != new.get("edited"):
        edited = ", ".join(new.get("edited", []))
        changed.append(f"its image will note the edit of {edited}" if edited else "its image will note no edit")
    return [f"{recipe.name}: {line}" for line in changed]


def _of_code(part: str, now: str, paper: str) -> str:
    sentences = {
        "source": "The source of metachaos changed.",
        "claims": f"The claims of {paper} changed.",
        "evidence": f"The code behind some evidence of {paper} changed.",
    }
    return sentences.get(part, f"{part} is now {now}.")
