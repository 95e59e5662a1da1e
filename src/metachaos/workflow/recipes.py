"""What each output is made from: its settings, the source that runs, and the recipes of its inputs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, wraps
from importlib.metadata import version
from typing import Any

from metachaos.figures.figure import Figure, default_figure
from metachaos.fingerprint import AFTER_SIMULATION, data_digest, source_digest
from metachaos.report.findings import NO_REMARKS, remarks_on
from metachaos.results.stamps import Stamp
from metachaos.scenario.scenario import Scenario
from metachaos.workflow.plan import JUDGED, Plan
from metachaos.workflow.reference import Reference

_SIMULATING = ("metachaos", "numpy", "numba", "llvmlite", "pyarrow")
_ANALYSING = (*_SIMULATING, "pandas", "scipy", "sympy", "mpmath", "gmpy2")
_DRAWING = (*_SIMULATING, "pandas", "matplotlib", "pillow")
_TABLES = ("measurements", "trajectory")


@dataclass(frozen=True)
class Recipe:
    """How some files are made. They are current if they bear its stamp."""

    name: str  # for messages
    outputs: tuple[str, ...]
    settings: Mapping[str, Any]
    code: Mapping[str, str]
    inputs: Mapping[str, "Recipe"] = field(default_factory=dict)
    #: The shards that the outputs are joined from. They are not stamped, since they change no byte.
    parts: Mapping[str, "Recipe"] = field(default_factory=dict)

    @cached_property
    def stamp(self) -> Stamp:
        """All that the outputs depend on."""
        inputs = {path: recipe.id for path, recipe in self.inputs.items()}
        return {"settings": self.settings, "code": self.code, "inputs": inputs}

    @cached_property
    def id(self) -> str:
        """The digest of the stamp."""
        return data_digest(self.stamp)

    @property
    def reads(self) -> dict[str, "Recipe"]:
        """The files that the job reads, each with its own recipe."""
        return {**self.inputs, **self.parts}


_version = cache(version)


@cache
def _code(libraries: tuple[str, ...], without: tuple[str, ...]) -> dict[str, str]:
    """The versions of some libraries, and the digest of all source but the folders that a step cannot import."""
    return {"source": source_digest(without=without)} | {name: _version(name) for name in libraries}


def _outputs_of(recipes: Iterable[Recipe], *endings: str) -> dict[str, Recipe]:
    return {path: recipe for recipe in recipes for path in recipe.outputs if path.endswith(endings or "")}


def simulation_recipe(name: str, scenario: Scenario) -> Recipe:
    """The measurements and trajectories of all runs of a scenario."""
    outputs = tuple(f"results/{name}/{table}.parquet" for table in _TABLES)
    return Recipe(name, outputs, {"scenario": scenario.settings()}, _code(_SIMULATING, AFTER_SIMULATION))


def summary_recipe(simulation: Recipe) -> Recipe:
    """The summary of a simulation."""
    name = simulation.name
    measurements = _outputs_of([simulation], "/measurements.parquet")
    return Recipe(name, (f"results/{name}/summary.parquet",), {}, simulation.code, measurements)


def _remembered(method: Callable[..., Recipe]) -> Callable[..., Recipe]:
    """Many jobs ask for the same recipe."""

    @wraps(method)
    def recall(self: "Recipes", *names: str) -> Recipe:
        key = (method.__name__, *names)
        if key not in self.known:
            self.known[key] = method(self, *names)
        return self.known[key]

    return recall


class Recipes:
    """The recipes of a plan. Each method takes the wildcards of its rule, in order."""

    def __init__(self, plan: Plan, reference: Reference) -> None:
        self.plan, self.project, self.reference = plan, plan.project, reference
        self.known: dict[tuple[str, ...], Recipe] = {}

    @_remembered
    def simulation(self, scenario: str) -> Recipe:
        """A scenario's runs, whether one job makes them or they are merged."""
        return simulation_recipe(scenario, self.project.scenarios[scenario])

    @_remembered
    def shard(self, scenario: str, shard: str) -> Recipe:
        """One of the equal parts of a scenario's runs."""
        whole, runs = self.simulation(scenario), self.project.scenarios[scenario].runs
        first, stop = (runs * edge // self.plan.shards(scenario) for edge in (int(shard), int(shard) + 1))
        outputs = tuple(f"results/{scenario}/shards/{shard}/{table}.parquet" for table in _TABLES)
        return replace(whole, outputs=outputs, settings={**whole.settings, "runs": [first, stop]})

    @_remembered
    def merge(self, scenario: str) -> Recipe:
        """A scenario's runs, from its shards."""
        shards = [self.shard(scenario, str(index)) for index in range(self.plan.shards(scenario))]
        return replace(self.simulation(scenario), parts=_outputs_of(shards))

    @_remembered
    def summary(self, scenario: str) -> Recipe:
        """A scenario's regimes and statistics."""
        return summary_recipe(self.simulation(scenario))

    @_remembered
    def study(self, study: str) -> Recipe:
        """The table of a study."""
        keys = self.project.studies[study].data()
        del keys["provenance"]
        settings = {"study": keys, "scenario": self.project.studied(study).settings()}
        code = _code(_ANALYSING, ("figures", "project", "claims", "report", "cli"))
        return Recipe(study, (f"results/studies/{study}.parquet",), settings, code)

    def _tables(self, figure: Figure) -> dict[str, Recipe]:
        makers = [*map(self.summary, figure.scenarios), *map(self.study, figure.studies)]
        return _outputs_of(makers) | _outputs_of(map(self.simulation, figure.scenarios), "/trajectory.parquet")

    def _edited(self, scenarios: Iterable[str]) -> list[str]:
        """Those of some scenarios that the reference has with other settings."""
        accepted = self.reference.get("settings", {})
        known = [name for name in scenarios if name in accepted]
        return [name for name in known if accepted[name] != data_digest(self.simulation(name).settings["scenario"])]

    def _drawing(self, name: str, stem: str, figure: Figure) -> Recipe:
        studied = {self.project.studies[study].scenario for study in figure.studies}
        edited = self._edited(sorted(studied.union(figure.scenarios)))
        settings = {"figure": figure.model_copy(update={"caption": ""}).data(), "edited": edited}
        code = _code(_DRAWING, ("project", "claims", "report", "cli"))
        return Recipe(name, (f"{stem}.png", f"{stem}.pdf"), settings, code, self._tables(figure))

    @_remembered
    def figure(self, figure: str) -> Recipe:
        """A figure of the config."""
        return self._drawing(figure, f"figures/{figure}", self.project.figures[figure])

    @_remembered
    def default_figure(self, scenario: str) -> Recipe:
        """The figure that suits a scenario."""
        figure = default_figure(scenario, self.project.scenarios[scenario])
        return self._drawing(f"the figure of {scenario}", f"results/{scenario}/figure", figure)

    @_remembered
    def statistics(self) -> Recipe:
        """The statistics of the published panels."""
        drawings = [self.figure(name) for name in self.plan.figure_names("published")]
        settings = {"figures": {drawing.name: drawing.settings["figure"] for drawing in drawings}}
        tables = {path: maker for drawing in drawings for path, maker in drawing.inputs.items()}
        code = _code(_DRAWING, ("project", "claims", "report", "cli"))
        return Recipe("", ("results/statistics.parquet",), settings, code, tables)

    @_remembered
    def claims(self, paper: str, about: str) -> Recipe:
        """Those claims of a paper that use the same scenarios and studies."""
        claims = _claims_by_use(paper)[about]
        used = [f"{paper}_{name}" for name in about.split("+")]
        scenarios = {name: self.project.scenarios[name].settings() for name in used if name in self.project.scenarios}
        studies = _outputs_of(self.study(name) for name in used if name in self.project.studies)
        settings = {"paper": paper, "claims": claims, "scenarios": scenarios}
        others = tuple(f"claims/{other}" for other in JUDGED if other != paper)
        code = _code(_ANALYSING, ("figures", "report", "cli", *others))
        return Recipe("", (f"results/claims/{paper}/{about}.parquet",), settings, code, studies)

    @_remembered
    def paper_claims(self, paper: str) -> Recipe:
        """All claims of a paper, in its order."""
        groups = [self.claims(paper, about) for about in _claims_by_use(paper)]
        return Recipe("", (f"results/claims/{paper}.parquet",), {}, groups[0].code, _outputs_of(groups))

    @_remembered
    def all_claims(self) -> Recipe:
        """The claims of all papers."""
        code = _code(_SIMULATING, ("figures", "report", "cli"))
        return Recipe("", ("results/claims.parquet",), {}, code, _outputs_of(map(self.paper_claims, self.plan.judged)))

    @_remembered
    def report(self) -> Recipe:
        """The replication report."""
        plan, project = self.plan, self.project
        figures = plan.figure_names("published", "supplement")
        contents = {
            "papers": {name: paper.data() for name, paper in plan.papers.items()},
            "remarks": {name: remarks_on(name) if name in plan.judged else NO_REMARKS for name in plan.papers},
            "figures": {name: project.figures[name].data() for name in figures},
            "scenarios": {name: project.scenarios[name].data() for name in project.scenarios},
            "studies": {name: study.data() for name, study in project.studies.items()},
            "unshown": plan.unshown,
            "reference": self.reference.get("verdicts", {}),
            "edited": self._edited(plan.scenarios),
        }
        pictures = _outputs_of([*map(self.figure, figures), *map(self.default_figure, plan.unshown)], ".png")
        inputs = _outputs_of([self.all_claims(), self.statistics()]) | pictures
        code = _code((*_DRAWING, "jinja2"), ("cli",))
        return Recipe("", ("results/report.html",), {"contents": contents}, code, inputs)

    def everything(self) -> dict[str, Recipe]:
        """The outputs of the default target, each with its recipe."""
        plan = self.plan
        makers = [*map(self.simulation, plan.scenarios), *map(self.summary, plan.scenarios)]
        makers += [*map(self.study, plan.studies), *map(self.default_figure, plan.unshown)]
        makers += map(self.figure, plan.figure_names("published", "supplement"))
        return _outputs_of([*makers, self.statistics(), self.all_claims(), self.report()])


@cache
def _claims_by_use(paper: str) -> dict[str, list[str]]:
    """The ids of a paper's claims, by what they use, such as `fig1b+fig1c`."""
    from metachaos.claims.papers import claims_of

    groups: dict[str, list[str]] = {}
    for claim in claims_of(paper):
        groups.setdefault("+".join(claim.uses) or "nothing", []).append(claim.id)
    return groups
