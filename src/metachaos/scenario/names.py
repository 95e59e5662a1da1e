"""Dotted names, such as `dispersal.d2`, which leave out `model`."""

from metachaos.model.model import Model

MODEL_KEYS = tuple(Model.model_fields)
VARYING = ("sweep", "cases")
AXIS_KEYS = ("from", "to", "points", "scale", "values")


def full_key(name: str) -> list[str]:
    """The keys, from the top of a scenario, of a dotted name such as `dispersal.d2` or `initial.0`."""
    root, *rest = name.split(".")
    if root in VARYING and rest:  # their keys are dotted names themselves
        parameter_ends = 2 if rest[0] in MODEL_KEYS else 1  # `growth.scale` is a parameter
        if len(rest) > parameter_ends and rest[-1] in AXIS_KEYS:
            return [root, ".".join(rest[:-1]), rest[-1]]
        return [root, ".".join(rest)]
    return ["model", root, *rest] if root in MODEL_KEYS else [root, *rest]
