"""The `changes` of evidence that blank out what it does not read, so that an edit there does not make it again."""

#: For runs whose number and storage the evidence sets.
OWN_SIZE = {"replicates": 1, "store": {}}
#: For `outcomes`, which also decides whether the exponent is taken.
OWN_ENSEMBLE = {**OWN_SIZE, "measure.lyapunov": False}
OWN_LENGTH = {"transient": 0, "generations": 1}
OWN_SWEEP: dict[str, object] = {"sweep": {}}
OWN_GAMMA = {"control.gamma": 0}
OWN_PERIOD = {"control.period": 1}
OWN_PATCHES = {"control.patches": {"random": 0}}

_NO_MODEL = {
    "model": {"growth": {"law": "logistic", "r": 1}},
    "initial": 0,
    "start_at_stable_equilibrium": False,
    "cases": {},
    **OWN_SWEEP,
    **OWN_SIZE,
}
#: For a scenario that is not run, and only lends some settings to another.
ONLY_SEED = {**_NO_MODEL, **OWN_LENGTH, "measure": {}}
ONLY_LENGTH = {**_NO_MODEL, "seed": 0, "measure": {}}
ONLY_LENGTH_AND_MEASURE = {**_NO_MODEL, "seed": 0, "measure.invader": None}
