"""The jobs of a project. Snakemake imports this on every run, so it loads no numerical library.

Each job gets one small JSON file, its *order*, with all that its result depends on: its own settings, a digest of
the source that it runs, and the digests of the orders upstream. The order is an input of the job, and is named by
its content. So a job reruns exactly when its order changes, which Snakemake's own triggers do not ensure.
"""

import json
import math
import sys
import time
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from metachaos.errors import MetachaosError
from metachaos.figures.figure import Figure, default_figure
from metachaos.fingerprint import SIMULATION, data_digest, source_digest
from metachaos.project.project import PAPERS, Project, config_documents, load_project
from metachaos.reading.document import Document, read_document
from metachaos.reading.fields import plain
from metachaos.results.atomic import write_text
from metachaos.workflow.steps import last_done

SHARD_SECONDS = 600  # a scenario that is estimated to take longer is split, unless it sets `shards` itself
_ORDERS = Path(".snakemake/metachaos")

_SUMMARY = ("statistics", "workflow/tables.py")
_ANALYSIS = (*SIMULATION, *_SUMMARY, "analysis", "results", "workflow/findings.py")
_DRAWING = ("figures", "analysis/ensembles.py", "results", "workflow/pages.py")
_NUMERICS = ("numpy", "numba", "llvmlite", "pyarrow")
_VERSION = cache(version)

Order = dict[str, Any]


def load_plan(folder: str | Path, config: Mapping[str, Any], workflow: Any) -> "Plan":
    """The plan for the config folder and Snakemake's overrides. Bad input ends the run here, with one message."""
    try:
        if workflow.modifier.parent_modifier is None:
            # Snakemake's reader takes `1e-3` for text and lets a duplicate key win, so its files are read again.
            overrides = [read_document(Path(path)) for path in workflow.overwrite_configfiles or ()]
            overrides.append(Document("--config", plain(workflow.config_settings.config or {})))
        else:
            overrides = [Document("the module's config", plain(config))]
        project = load_project(config_documents(Path(str(folder))), overrides)
        return Plan(project, Path(str(folder)), workflow.modifier.path_modifier.prefix or "")
    except MetachaosError as error:
        print(f"Error: {error}", file=sys.stderr)
        raise SystemExit(1) from None


def read_reference(path: Path) -> dict[str, Any]:
    """The reference of the artifact check, or nothing if it is missing or damaged."""
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}


class Plan:
    """Which outputs a project has, and what each depends on. Paths are relative to the working directory."""

    def __init__(self, project: Project, folder: Path, prefix: str = "") -> None:
        self.project, self.prefix = project, prefix
        self.reference = folder / "reference.json"
        core = {name for figure in self._figures("published", "supplement") for name in figure.scenarios}
        extra = {name for figure in self._figures("extension") for name in figure.scenarios}
        studied = {study.scenario for study in project.studies.values()}
        #: The scenarios that no figure shows, and that get a default figure.
        self.unshown = [name for name in project.scenarios if name not in core | extra | studied]
        self.scenarios = [name for name in project.scenarios if name not in extra - core]
        optional = {name for figure in self._figures("extension") for name in figure.studies}
        self.studies = [name for name in project.studies if name not in optional]
        self.papers = [paper for paper in PAPERS if self.of_paper(paper, project.scenarios)]

    # What there is

    def _figures(self, *roles: str) -> list[Figure]:
        return [self.project.figures[name] for name in self.figure_names(*roles)]

    def figure_names(self, *roles: str) -> list[str]:
        """The figures with one of some roles."""
        return [name for name, figure in self.project.figures.items() if figure.role in roles]

    @staticmethod
    def of_paper(paper: str, names: Mapping[str, Any]) -> list[str]:
        """The names that belong to a paper."""
        return [name for name in names if name.startswith((f"{paper}_", f"{paper}/"))]

    def shards(self, name: str) -> int:
        """The number of jobs that simulate a scenario."""
        scenario = self.project.scenarios[name]
        return min(scenario.shards or min(math.ceil(scenario.seconds / SHARD_SECONDS), 1000), scenario.runs)

    # Paths

    @staticmethod
    def tables(scenarios: Sequence[str], studies: Sequence[str] = ()) -> list[str]:
        """The tables of some scenarios and studies."""
        tables = [f"results/{name}/{table}.parquet" for name in scenarios for table in ("summary", "trajectory")]
        return tables + [f"results/studies/{name}.parquet" for name in studies]

    def tables_of(self, *figures: str) -> list[str]:
        """The tables that some figures are drawn from."""
        chosen = [self.project.figures[name] for name in figures]
        paths = (self.tables(figure.scenarios, figure.studies) for figure in chosen)
        return sorted({path for group in paths for path in group})

    def figure_files(self, *roles: str) -> list[str]:
        """The figures with some roles, and their tables, which a fresh clone lacks even if it has the figures."""
        names = self.figure_names(*roles)
        return [f"figures/{name}.{form}" for name in names for form in ("png", "pdf")] + self.tables_of(*names)

    def everything(self) -> list[str]:
        """The default target."""
        return [
            *self.figure_files("published", "supplement"),
            *self.tables(self.scenarios, self.studies),
            *(f"results/{name}/measurements.parquet" for name in self.scenarios),
            *(f"results/{name}/figure.png" for name in self.unshown),
            *("results/statistics.parquet", "results/claims.parquet", "results/report.html"),
        ]

    # Resources

    def threads(self, seconds: float) -> int:
        """Threads for work of this many CPU seconds. The engine never starts more than there are CPUs."""
        return max(1, min(8, int(seconds / 5)))

    def seconds(self, name: str) -> float:
        """The estimated CPU time of one job that simulates a scenario."""
        return self.project.scenarios[name].seconds / self.shards(name)

    def minutes(self, name: str) -> int:
        """A generous limit on the run time of that job."""
        return 10 + math.ceil(self.seconds(name) / 15)

    # Orders

    def order(self, step: str, *names: str) -> str:
        """The path of the order for a job, which is written if it is new."""
        order = {"step": step, **getattr(self, f"_{step}")(*names)}
        output = ("simulate" if step == "merge" else step, data_digest([self.prefix, names]))
        path = _ORDERS.joinpath(*output, f"{data_digest(order)}.json")
        # After a failed job, Snakemake restores the old outputs but records them as made from the new inputs. So an
        # order that is not done gets a new date and checksum each time.
        if not path.exists() or last_done(path) != path.name:
            write_text(path, json.dumps(order | {"issued": time.time_ns()}, sort_keys=True))
        return str(path.resolve())

    @staticmethod
    def _code(parts: Sequence[str], *libraries: str) -> Order:
        versions = {name: _VERSION(name) for name in ("metachaos", *libraries)}
        return {"source": source_digest(*parts, "workflow/steps.py"), "versions": versions}

    def _compile(self) -> Order:
        return self._code(SIMULATION, *_NUMERICS)

    def _simulate(self, name: str, shard: str = "0") -> Order:
        scenario, shards = self.project.scenarios[name], self.shards(name)
        runs = [scenario.runs * (int(shard) + end) // shards for end in (0, 1)]
        code = self._code((*SIMULATION, "workflow/tables.py"), *_NUMERICS)
        return {"scenario": scenario.settings(), "runs": runs, **code}

    def _merge(self, name: str) -> Order:
        return self._simulate(name)

    def _summarise(self, name: str) -> Order:
        return {"after": data_digest(self._simulate(name)), **self._code(_SUMMARY)}

    def _study(self, name: str) -> Order:
        study = self.project.studies[name].data()
        del study["provenance"]
        return {"study": study, "scenario": self.project.studied(name).settings(), **self._code(_ANALYSIS, *_NUMERICS)}

    def _drawn(self, figure: Figure) -> Order:
        after = [self._summarise(name) for name in figure.scenarios]
        after += [self._study(name) for name in figure.studies]
        drawing = figure.model_copy(update={"caption": ""}).data()
        return {"figure": drawing, "after": [*map(data_digest, after)], **self._code(_DRAWING, "matplotlib", "pandas")}

    def _draw(self, name: str) -> Order:
        return self._drawn(self.project.figures[name])

    def _draw_default(self, name: str) -> Order:
        return self._drawn(default_figure(name, self.project.scenarios[name]))

    def _claims(self, paper: str) -> Order:
        names = [name for name in self.of_paper(paper, self.project.scenarios) if name.startswith(f"{paper}_fig")]
        return {
            "paper": paper,
            "scenarios": {name: self.project.scenarios[name].settings() for name in names},
            "after": [data_digest(self._study(name)) for name in self.of_paper(paper, self.project.studies)],
            **self._code(
                (*_ANALYSIS, "claims/claim.py", "claims/verdicts.py", f"claims/{paper}"), *_NUMERICS, "scipy", "sympy"
            ),
        }

    def _gather(self) -> Order:
        return {"after": [data_digest(self._claims(paper)) for paper in self.papers]}

    def _statistics(self) -> Order:
        figures = {name: self.project.figures[name] for name in self.figure_names("published")}
        return {
            "figures": {name: self._drawn(figure)["figure"] for name, figure in figures.items()},
            "after": [self._drawn(figure)["after"] for figure in figures.values()],
            **self._code(("figures", "workflow/pages.py")),
        }

    def _report(self) -> Order:
        figures = self.figure_names("published", "supplement")
        reference = read_reference(self.reference)
        settings = {name: data_digest(self.project.scenarios[name].settings()) for name in self.scenarios}
        return {
            "figures": {name: self.project.figures[name].data() for name in figures},
            "scenarios": {name: self.project.scenarios[name].data() for name in self.scenarios},
            "studies": {name: self.project.studies[name].data() for name in self.studies},
            "unshown": self.unshown,
            "reference": reference.get("verdicts", {}),
            "edited": [
                name for name, digest in settings.items() if reference.get("settings", {}).get(name, digest) != digest
            ],
            "after": [data_digest(order) for order in (*map(self._draw, figures), self._gather(), self._statistics())],
            **self._code(("report", "workflow/pages.py")),
        }

    def _check(self) -> Order:
        jobs = {f"results/{name}": ("summarise", name) for name in self.scenarios}
        jobs |= {f"results/studies/{name}.parquet": ("study", name) for name in self.studies}
        jobs |= {f"results/claims/{paper}.parquet": ("claims", paper) for paper in self.papers}
        jobs |= {f"figures/{name}.png": ("draw", name) for name in self.figure_names("published", "supplement")}
        return {
            "reference": str(self.reference),
            "scenarios": {name: self.project.scenarios[name].settings() for name in self.scenarios},
            "studies": self.studies,
            "figures": self.figure_names("published", "supplement"),
            "orders": {output: self.order(*job) for output, job in jobs.items()},
        }

    _accept = _check
