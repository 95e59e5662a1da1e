"""Small scenarios with known answers."""

from metachaos import Scenario


def one_patch(law, **growth):
    model = {"growth": {"law": law, **growth}}
    return Scenario.from_dict({"model": model, "initial": 0.3, "transient": 500, "generations": 1000})


def two_patches(growth, d1, d2):
    model = {"patches": 2, "growth": growth, "dispersal": {"kind": "exchange", "d1": d1, "d2": d2}}
    return Scenario.from_dict({"model": model, "initial": [0.3, 0.6], "transient": 500, "generations": 1000})


def eq6(lambda_, b, a=0.1):
    return {"law": "maynard_smith_slatkin", "lambda": lambda_, "a": a, "b": b}
