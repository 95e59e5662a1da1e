"""The small scenarios of `models`, run until they have settled."""

import models


def one_patch(law, **growth):
    return models.scenario({"growth": {"law": law, **growth}}, transient=500)


def two_patches(growth, d1, d2):
    return models.scenario(models.two_patches(growth, d1=d1, d2=d2), initial=[0.3, 0.6], transient=500)


def own_formula(formula, **parameters):
    return models.scenario({"growth": {"formula": formula, **parameters}}, transient=500)


def eq6(lambda_, b, a=0.1):
    return models.SMITH | {"lambda": lambda_, "a": a, "b": b}
