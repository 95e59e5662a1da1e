"""Join Snakemake's jobs to their recipes: rerun what is stale, and run each step between its checks."""

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from metachaos.errors import MetachaosError
from metachaos.fingerprint import canonical_json, data_digest, source_changed
from metachaos.results.atomic import remove_abandoned
from metachaos.results.stamps import write_stamp
from metachaos.workflow import outputs, steps
from metachaos.workflow.console import Brief, JobFailed, logger
from metachaos.workflow.host import Host, Planned, Workflow
from metachaos.workflow.interrupts import stop_workers_on_interrupt
from metachaos.workflow.job import Files, Job, as_paths, listed
from metachaos.workflow.overrides import our_sections
from metachaos.workflow.plan import Plan
from metachaos.workflow.pool import WORKERS
from metachaos.workflow.reasons import reasons
from metachaos.workflow.recipes import Recipe, Recipes

Step = Callable[[Job], str | None]

_SOURCE_CHANGED = "the source of metachaos changed during the build; run again"
_ACCEPTING = "accepting"


class Build:
    """One run of Snakemake on a plan."""

    def __init__(self, plan: Plan, config: Mapping[str, Any], workflow: Workflow) -> None:
        self.plan, self.host = plan, Host(workflow)
        self.recipes = Recipes(self.host.expand)
        self._config, self._config_as_read = config, deepcopy(our_sections(config))
        self._begun = False
        self._examined: set[Path] = set()
        self._dates: dict[Path, float | None] = {}
        self._said: set[str] = set()
        self._report, self._changes, self._summary = (
            self.host.locate(f"results/{name}") for name in ("report.html", "changes.html", "changes.txt")
        )
        # A cluster job reads the config and the source anew. This variable tells it what they were when it was queued.
        self._promise = f"METACHAOS_RECIPES_{data_digest(str(self._report))}"
        self._promised = set() if self.host.is_main_process else set(os.environ.get(self._promise, "").split("-"))
        self.host.before_deciding(self._decide)
        stop_workers_on_interrupt()

    # While Snakemake works out what to do

    def _decide(self, jobs: Sequence[Planned]) -> None:
        """Have those of our jobs rerun whose outputs do not bear their stamps, and no others."""
        if jobs and not self._begun:
            self._begun = True
            try:
                self._begin(jobs)
            except MetachaosError as error:
                raise SystemExit(f"Error: {error}") from None
        for job in jobs:
            if job.outputs and job.outputs[0] not in self._examined:
                self._examined.update(job.outputs)
                if self.host.is_main_process:
                    self._examine(self.recipes[job.outputs[0]])
        if self.host.is_main_process and self.host.runs_jobs and not self.host.is_local:
            self.host.hand_to_cluster_jobs(self._promise, "-".join(sorted(self._promised)))

    def _begin(self, jobs: Sequence[Planned]) -> None:
        """What has to wait until Snakemake has read all rules, and knows how it will run them."""
        host = self.host
        if our_sections(self._config) != self._config_as_read:
            raise MetachaosError("the config changes after metachaos has read it; put `configfile:` first")
        if host.has_default_storage:
            fix = "leave out --default-storage-provider, and copy results/ and figures/ afterwards"
            raise MetachaosError(f"metachaos tells what is current from the files themselves, on a local disk; {fix}")
        if any("accept" in job.names for job in jobs):
            if host.is_temporary(self.plan.folders.reference):
                raise MetachaosError("a module from git has no reference to write to; copy its config/ here first")
            self._promised.add(_ACCEPTING)
        if _ACCEPTING not in self._promised:
            self.plan.take_reference()
        if host.is_main_process:
            self.plan.claims.warn_of_unjudged()
            host.after_success(self._finish)
        host.skip_backups(self._examined)
        rules = host.run_in_threads()
        if host.runs_jobs and host.is_main_process and host.is_local:
            WORKERS.warm_up(1)
            host.lift_rate_limit()
            if host.stands_alone(self.plan.folders.config.parent) and not host.wants_detail:
                Brief(rules, self._farewell).install()

    def _examine(self, recipe: Recipe) -> None:
        if not self.host.is_local:
            self._promised.add(_whole_id(recipe))
        if self._date(recipe) is not None:
            return
        stale = [path for path in recipe.outputs if path.exists() and not outputs.is_current(path, recipe)]
        if stale:
            self.host.force(recipe.outputs)
            for line in reasons(outputs.stamp_of(stale[0], recipe), recipe):
                if line not in self._said:
                    self._said.add(line)
                    logger.info(line)
        if self.host.runs_jobs and self.host.is_local:
            WORKERS.warm_up(2)

    def _date(self, recipe: Recipe) -> float | None:
        """For current outputs, a date no earlier than their inputs', which Snakemake is given. Otherwise None.

        Copying a project mixes up its dates, and Snakemake would rebuild whatever came out older than its input.
        """
        key = recipe.outputs[0]
        if key not in self._dates:
            self._dates[key] = None
            if all(outputs.is_current(path, recipe) for path in recipe.outputs):
                paths = listed(recipe.rule.output)
                dates = [path.stat().st_mtime for path in paths]
                date = max(dates + [self._date(maker) or 0 for maker in recipe.makers.values()])
                for path in paths:
                    self.host.set_date(path, date)
                self._dates[key] = date
        return self._dates[key]

    def inputs_of_check(self, wildcards: object) -> list[str]:
        """The check looks at a build as it is, so that it reports a missing or stale file instead of mending it.

        It waits for a build only if there is none yet, or if the same command asks for one.
        """
        built = self.host.locate("results/logs").exists() or self._report.exists()
        return [] if built and len(self.host.targets) <= 1 else self.plan.everything()

    # Running jobs

    def run(self, step: Step, input: Any, output: Any, params: Any, log: Sequence[str], threads: int = 1) -> None:
        """Check what a job reads, have a worker carry out its step, and stamp what it made."""
        self._make(step, as_paths(input), as_paths(output), dict(params.items()), Path(log[0]), threads)

    def _make(
        self, step: Step, input: Files, output: Files, params: Mapping[str, Any], log: Path, threads: int
    ) -> None:
        recipe = self.recipes[listed(output)[0]]
        with self._reporting(str(recipe.outputs[0]), log):
            if (
                not self.host.is_main_process
                and self._promise in os.environ
                and _whole_id(recipe) not in self._promised
            ):
                raise MetachaosError("its settings or code changed while it was queued; run again")
            outputs.require_inputs(recipe)
            try:
                self._carry_out(step, Job(input, output, params, threads, recipe.stamp, self.plan.folders), log)
            finally:
                for path in recipe.outputs:
                    remove_abandoned(path)
            if source_changed():
                for table in (path for path in recipe.outputs if path.suffix == ".parquet"):
                    table.unlink()  # its stamp may name other code than it was made with
                raise MetachaosError(_SOURCE_CHANGED)
            if "stamp" in output:  # tables got theirs as they were written
                write_stamp(recipe.outputs, output["stamp"], recipe.stamp)

    def _carry_out(self, step: Step, job: Job, log: Path) -> None:
        if source_changed():
            raise MetachaosError(_SOURCE_CHANGED)
        # A stamp is blind to the order of keys, so a step must not see that order either.
        answer = WORKERS.run(step, job._replace(params=json.loads(canonical_json(job.params))), log)
        if answer.failed:
            raise MetachaosError(answer.message)
        if answer.message:
            logger.info(answer.message)

    @contextmanager
    def _reporting(self, what: str, log: Path) -> Iterator[None]:
        """Report a failure in one message, on the terminal and in the job's log."""
        try:
            yield
        except (MetachaosError, OSError) as error:
            if not WORKERS.stopped:
                logger.error(f"Error: {what}: {error}")
            with suppress(OSError), log.open("a", encoding="utf-8") as file:
                print(f"Error: {error}", file=file)
            raise JobFailed from None

    def check(self, log: Sequence[str]) -> None:
        """Fail if the outputs of the default target, as they are, differ from the reference."""
        self._look(steps.check, Path(log[0]))

    def accept(self, log: Sequence[str]) -> None:
        """Make the build the reference, and write the two pages that compare with it again."""
        self._look(steps.accept, Path(log[0]))
        self.plan.take_reference()
        self.recipes = Recipes(self.host.expand)
        for step, page in ((steps.report, self._report), (steps.changes, self._changes)):
            rule = self.recipes[page].rule
            self._make(step, rule.input, rule.output, rule.params, Path(log[0]), threads=1)

    def _look(self, step: Step, log: Path) -> None:
        """Run a step on what the rule `changes` reads, and tell it which files are not current."""
        wanted = map(self.host.locate, self.plan.everything())
        faults = {str(path): fault for path in wanted if (fault := outputs.fault(path, self.recipes[path]))}
        rule = self.recipes[self._changes].rule
        with self._reporting(step.__name__, log):
            job = Job(rule.input, rule.output, {**rule.params, "faults": faults}, 1, None, self.plan.folders)
            self._carry_out(step, job, log)

    # The end

    def _finish(self) -> None:
        if self.host.runs_jobs and (farewell := self._farewell()):
            logger.info(farewell)

    def _farewell(self) -> str:
        """How the build differs from the reference, and where the report is, as far as those pages are current."""
        lines = []
        if self._was_built(self._summary):
            lines += self._summary.read_text(encoding="utf-8").splitlines()
            if lines:
                lines.append(f"See {self._changes}")
        if self._was_built(self._report):
            lines.append(f"The report is {self._report}")
        return "\n".join(lines)

    def _was_built(self, page: Path) -> bool:
        return page in self._examined and outputs.is_current(page, self.recipes[page])


def _whole_id(recipe: Recipe) -> str:
    """A short name for a recipe, which all shards of a scenario share."""
    settings = {name: value for name, value in recipe.stamp["settings"].items() if name != "runs"}
    return data_digest(recipe.stamp | {"settings": settings})[:10]
