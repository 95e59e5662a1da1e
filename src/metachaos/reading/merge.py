"""Lay changes over settings. One rule serves mutants, sweeps, `--configfile` and `Scenario.replace`."""

from typing import Any

from metachaos.errors import ScenarioError

MODEL_KEYS = ("patches", "growth", "dispersal", "control", "mutant", "noise")

# Giving a key withdraws the keys that say the same thing in another way.
_WITHDRAWS = {
    "lambda": ("r", "b_tilde"),
    "r": ("lambda",),
    "b_tilde": ("lambda",),
    "a": ("ratio", "K"),
    "K": ("q", "a"),
    "q": ("K",),
    "ratio": ("a",),
    "d": ("d1", "d2"),
    "multiplier": ("c",),
    "c": ("multiplier",),
    "values": ("from", "to", "points", "scale"),
    "points": ("values",),
}


def _identity(part: dict[str, Any]) -> str | None:
    """What a part is. Kinds that share their keys count as one, so that `kind: wave` alone swaps a pulse."""
    tag = "formula" if "formula" in part else part.get("law", part.get("kind"))
    return None if tag is None else {"staggered": "exchange", "wave": "pulse"}.get(str(tag), str(tag))


def merged(base: Any, changes: Any) -> Any:
    """`base` with `changes` laid over it. Mappings merge, anything else replaces, and None removes."""
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    if _identity(changes) not in (None, _identity(base)) and _identity(base) is not None:
        return changes
    result = dict(base)
    if "formula" not in base:
        given = {key for key, value in changes.items() if value is not None}
        if "d" in base and given & {"d1", "d2"}:
            result["d1"] = result["d2"] = result.pop("d")
        for key in given:
            for rival in _WITHDRAWS.get(key, ()):
                result.pop(rival, None)
    for key, value in changes.items():
        if value is None and key in result:
            del result[key]
        else:
            result[key] = merged(result.get(key), value)
    return result


def full_key(name: str) -> list[str]:
    """The keys, from the top of a scenario, of a dotted name such as `dispersal.d2` or `initial.0`."""
    keys = name.split(".")
    if keys[0] in ("sweep", "cases") and len(keys) > 1:  # their keys are dotted names themselves
        setting = keys[-1:] if keys[-1] in ("from", "to", "points", "scale", "values") else []
        return [keys[0], ".".join(keys[1 : len(keys) - len(setting)]), *setting]
    return ["model", *keys] if keys[0] in MODEL_KEYS else keys


def assigned(node: Any, keys: list[str], value: Any) -> Any:
    """A copy of `node` in which the value under `keys` is replaced. A number among the keys indexes a list."""
    if not keys:
        return value
    key, rest = keys[0], keys[1:]
    if isinstance(node, list):
        if not (key.isdecimal() and int(key) < len(node)):
            raise ScenarioError(f"'{key}' is not an index of this list; count from 0 to {len(node) - 1}")
        return [assigned(item, rest, value) if index == int(key) else item for index, item in enumerate(node)]
    if key.isdecimal():
        raise ScenarioError("has an index but no list; write the value as a list, with one entry per patch")
    node = node if isinstance(node, dict) else {}
    replacement = assigned(node.get(key), rest, value)
    if replacement is None:
        return {name: item for name, item in node.items() if name != key}
    kept = node if rest or key in ("kind", "law", "formula") else merged(node, {key: replacement})
    return kept | {key: replacement}
