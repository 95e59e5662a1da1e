"""Join Snakemake's jobs to their recipes: rerun what is stale, and run each step between its checks."""

import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from types import FrameType
from typing import Any

from metachaos.errors import MetachaosError
from metachaos.fingerprint import data_digest
from metachaos.results.atomic import remove_abandoned
from metachaos.workflow import steps
from metachaos.workflow.console import Brief, JobFailed, logger
from metachaos.workflow.host import Host, Workflow
from metachaos.workflow.outputs import Outputs, changes
from metachaos.workflow.overrides import our_sections
from metachaos.workflow.plan import Plan
from metachaos.workflow.recipes import Recipe, Recipes
from metachaos.workflow.reference import read_reference
from metachaos.workflow.steps import Job
from metachaos.workflow.workers import WORKERS

Step = Callable[[Job], str | None]
Wildcards = Sequence[str]

_SOURCE_CHANGED = "the source of metachaos changed during the build; run again"


class Build:
    """One run of Snakemake on a plan."""

    def __init__(self, plan: Plan, config: Mapping[str, Any], workflow: Workflow) -> None:
        self.plan, self.host = plan, Host(workflow)
        self.recipes = Recipes(plan, read_reference(plan.reference))
        self.outputs = Outputs(self.host.locate)
        self._config, self._config_as_read = config, deepcopy(our_sections(config))
        self._begun = False
        self._ours: set[str] = set()
        self._dates: dict[str, float | None] = {}
        self._said: set[str] = set()
        self._promised: set[str] = set()
        self._log_of_accept: Sequence[str] = ()
        self._promise = f"METACHAOS_RECIPES_{data_digest(self.host.locate('results/'))}"
        _stop_workers_on_interrupt()

    # While Snakemake works out what to do

    def unless_current(self, recipe_of: Callable[..., Recipe]) -> Callable[[Wildcards], list[str]]:
        """An input function that adds no file, but has the job rerun if an output does not bear its recipe's stamp."""

        def examine(wildcards: Wildcards) -> list[str]:
            self._begin()
            recipe = recipe_of(*wildcards)
            self._ours.update(str(self.outputs.path(name)) for name in recipe.outputs)
            if self.host.is_main_process:
                self._examine(recipe)
            return []

        return examine

    def _begin(self) -> None:
        """What has to wait until Snakemake has read all rules, and knows how it will run them."""
        if self._begun:
            return
        self._begun = True
        if our_sections(self._config) != self._config_as_read:
            raise SystemExit("Error: the config changes after metachaos has read it; put `configfile:` first")
        host, project = self.host, self.plan.project
        host.allow_wildcards({*project.scenarios, *project.studies, *project.figures})
        host.skip_backups(self._ours)
        rules = host.run_in_threads(calling="build")
        local_build = host.runs_jobs and host.is_main_process and host.is_local
        if local_build:
            WORKERS.warm_up(1)
            host.lift_rate_limit()
            if host.stands_alone(self.plan.folder.parent) and not host.wants_detail:
                Brief(rules, self.farewell).install()

    def _examine(self, recipe: Recipe) -> None:
        host = self.host
        if host.runs_jobs and not host.is_local and (digest := _whole_id(recipe)) not in self._promised:
            self._promised.add(digest)
            host.hand_to_cluster_jobs(self._promise, "-".join(sorted(self._promised)))
        if self._date(recipe) is not None:
            return
        present = [name for name in recipe.outputs if self.outputs.path(name).exists()]
        stale = [name for name in present if not self.outputs.is_current(name, recipe)]
        if stale:
            host.force(map(self.outputs.path, recipe.outputs))
            for line in changes(self.outputs.stamp(stale[0]), recipe):
                if line not in self._said:
                    self._said.add(line)
                    logger.info(line)
        if host.runs_jobs and host.is_local:
            WORKERS.warm_up(2)

    def _date(self, recipe: Recipe) -> float | None:
        """For current outputs, a date no earlier than their inputs', which Snakemake is given. Otherwise None.

        Copying a project mixes up its dates, and Snakemake would rebuild whatever came out older than its input.
        """
        key = recipe.outputs[0]
        if key not in self._dates:
            self._dates[key] = None
            if all(self.outputs.is_current(name, recipe) for name in recipe.outputs):
                paths = [self.outputs.path(name) for name in recipe.outputs]
                makers = [*recipe.inputs.values(), *self._shards_of(recipe)]
                date = max([path.stat().st_mtime for path in paths] + [self._date(maker) or 0 for maker in makers])
                for path in paths:
                    self.host.set_date(path, date)
                self._dates[key] = date
        return self._dates[key]

    def _shards_of(self, recipe: Recipe) -> list[Recipe]:
        if recipe.name in self.plan.sharded and recipe.outputs == self.recipes.merge(recipe.name).outputs:
            return list(self.recipes.merge(recipe.name).parts.values())
        return []

    def inputs_of_check(self, wildcards: Wildcards) -> list[str]:
        """The check looks at a build as it is, so that it reports a missing or stale file instead of mending it.

        It waits for a build only if there is none yet, or if the same command asks for one.
        """
        self._begin()
        built = self.outputs.path("results/logs").exists() or self.outputs.path("results/report.html").exists()
        return [] if built and len(self.host.targets) <= 1 else self.plan.everything()

    # Running jobs

    def run(self, step: Step, recipe: Recipe, params: Mapping[str, Any], log: Sequence[str], threads: int = 1) -> None:
        """Check what a step reads, have a worker carry it out with the rule's `params`, and stamp what it made."""
        recipe = replace(recipe, settings=dict(params.items()))
        inputs = {name: self.outputs.path(name) for name in recipe.reads}
        outputs = [self.outputs.path(name) for name in recipe.outputs]
        with self._reporting(str(outputs[0]), Path(log[0])):
            self._require_promised(recipe)
            self.outputs.require_inputs(recipe)
            try:
                self._carry_out(step, Job(recipe.settings, inputs, outputs, recipe.stamp, threads), Path(log[0]))
            finally:
                for path in outputs:
                    remove_abandoned(path)
            if WORKERS.source_changed:
                for table in (path for path in outputs if path.suffix == ".parquet"):
                    table.unlink()  # its stamp may name other code than it was made with
                raise MetachaosError(_SOURCE_CHANGED)
            self.outputs.stamp_pages(recipe)

    def _carry_out(self, step: Step, job: Job, log: Path) -> None:
        if WORKERS.source_changed:
            raise MetachaosError(_SOURCE_CHANGED)
        answer = WORKERS.run(step, job, log)
        if answer.failed:
            raise MetachaosError(answer.message)
        if answer.message:
            logger.info(answer.message)

    def _require_promised(self, recipe: Recipe) -> None:
        """A cluster job reads the config and the source anew, and they may have been edited while it was queued."""
        promised = os.environ.get(self._promise)
        if not self.host.is_main_process and promised and _whole_id(recipe) not in promised:
            raise MetachaosError("its settings or code changed while it was queued; run again")

    @contextmanager
    def _reporting(self, what: str, log: Path) -> Iterator[None]:
        """Report a failure in one line, on the terminal and in the job's log."""
        try:
            yield
        except (MetachaosError, OSError) as error:
            if not WORKERS.stopped:
                logger.error(f"Error: {what}: {error}")
            with suppress(OSError), log.open("a", encoding="utf-8") as file:
                print(f"Error: {error}", file=file)
            raise JobFailed from None

    def tidy(self, scenario: str) -> None:
        """Remove what new tables leave out of date: shards that are no longer made, and a default figure."""
        made = range(self.plan.shards(scenario) if scenario in self.plan.sharded else 0)
        shards = self.outputs.path(f"results/{scenario}/shards")
        for folder in shards.glob("[0-9]*"):
            if folder.name.isdecimal() and int(folder.name) not in made:
                shutil.rmtree(folder)
        if scenario not in self.plan.unshown:
            for name in self.recipes.default_figure(scenario).outputs:
                self.outputs.path(name).unlink(missing_ok=True)
                self.outputs.stamp_file(name).unlink(missing_ok=True)

    def compare(self, step: Step, log: Sequence[str]) -> None:
        """Run `check` or `accept` on the outputs of the default target, as they are."""
        wanted = self.recipes.everything()
        if step is steps.accept:
            del wanted["results/report.html"]  # it is written anew from the new reference
        faults = {name: fault for name, recipe in wanted.items() if (fault := self.outputs.fault(name, recipe))}
        settings = {
            "reference": self.plan.reference,
            "scenarios": {name: self.plan.project.scenarios[name].settings() for name in self.plan.scenarios},
            "studies": self.plan.studies,
            "figures": self.plan.figure_names("published", "supplement"),
            "faults": faults,
        }
        with self._reporting(step.__name__, Path(log[0])):
            files = {name: self.outputs.path(name) for name in wanted}
            self._carry_out(step, Job(settings, files, [], None, 1), Path(log[0]))

    def accept(self, log: Sequence[str]) -> None:
        """Make the build the reference, and redo what compares the two: the figures marked as edited, and the report.

        The figures come first, since the reference records their pixels.
        """
        with self._reporting("accept", Path(log[0])):
            if self.host.is_temporary(self.plan.reference):
                raise MetachaosError("a module from git has no reference to write to; use a checkout")
        self.recipes = Recipes(self.plan, reference={})
        self._redraw((recipe for name, recipe in self.recipes.report().inputs.items() if name.endswith(".png")), log)
        self.compare(steps.accept, log)
        self.recipes = Recipes(self.plan, read_reference(self.plan.reference))
        report = self.recipes.report()
        self.run(steps.report, report, report.settings, log)
        self._log_of_accept = log

    def _redraw(self, drawings: Iterable[Recipe], log: Sequence[str]) -> None:
        for recipe in drawings:
            if not self.outputs.is_current(recipe.outputs[0], recipe):
                self.run(steps.draw, recipe, recipe.settings, log)

    def farewell(self) -> str:
        """Where the report is, if it was among the targets."""
        report = self.outputs.path("results/report.html")
        return f"The report is {report}" if str(report) in self._ours else ""

    def finish(self) -> None:
        """End a build that went well. `accept` does not wait for extensions, so they lose their marks only now."""
        if self._log_of_accept:
            extensions = map(self.recipes.figure, self.plan.figure_names("extension"))
            built = [recipe for recipe in extensions if str(self.outputs.path(recipe.outputs[0])) in self._ours]
            self._redraw(built, self._log_of_accept)
        if self.host.is_main_process and self.host.runs_jobs and (farewell := self.farewell()):
            logger.info(farewell)


def _whole_id(recipe: Recipe) -> str:
    """A short name for a recipe, which all shards of a scenario share."""
    settings = {name: value for name, value in recipe.settings.items() if name != "runs"}
    return replace(recipe, settings=settings).id[:10]


def _stop_workers_on_interrupt() -> None:
    """Snakemake answers Ctrl-C by waiting for its threads, which would wait for the workers."""

    def interrupt(number: int, frame: FrameType | None) -> None:
        if not WORKERS.stopped:
            WORKERS.stop()
            logger.error("Interrupted. Finished files are intact; run again to go on.")
        signal.default_int_handler(number, frame)

    in_charge = threading.current_thread() is threading.main_thread()
    if in_charge and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
