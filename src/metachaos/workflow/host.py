"""Every use of Snakemake's private parts. pyproject.toml bounds its version, and tests/workflow tries each of them."""

import io
import os
import subprocess
import tarfile
import tempfile
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from metachaos.errors import MetachaosError
from metachaos.project.project import template_folder
from metachaos.workflow.job import Files, as_paths

Workflow = Any  # the `workflow` of a Snakefile


class Expansion(NamedTuple):
    """A rule with its wildcards filled in."""

    wildcards: Mapping[str, str]
    input: Files
    output: Files
    params: Mapping[str, Any]


class Planned(NamedTuple):
    """A job that the targets call for."""

    names: tuple[str, ...]  # those that its `run:` block mentions
    outputs: list[Path]


class Host:
    """The running Snakemake, as seen from the Snakefile or module that is being read."""

    def __init__(self, workflow: Workflow) -> None:
        self._workflow = workflow
        self._modifier = workflow.modifier
        self._spelt: dict[Path, str] = {}  # Snakemake tells `./a` from `a`

    # Where the workflow is

    @property
    def is_module(self) -> bool:
        """Whether another workflow has loaded this one as a module."""
        return not self._modifier.is_main_snakefile()

    def stands_alone(self, root: Path) -> bool:
        """Whether Snakemake was started on this workflow, and not on another that includes or imports it."""
        started = Path(self._workflow.main_snakefile).resolve()
        return not self.is_module and started in (root.resolve() / "Snakefile", root.resolve() / "workflow/Snakefile")

    def locate(self, name: str) -> Path:
        """A path of the rules, with the `prefix` or `replace_prefix` of a module applied."""
        located = str(self._modifier.path_modifier.replace_prefix(name))
        self._spelt[Path(located)] = located
        return Path(located)

    def local_folder(self, folder: Any) -> Path:
        """The config folder beside the Snakefile. For a module from git it is a temporary copy."""
        if isinstance(folder, str | os.PathLike):
            return Path(os.path.abspath(folder))  # noqa: PTH100  # `..` must not follow a linked Snakefile
        if not hasattr(folder, "ref"):  # a plain URL cannot be listed
            return template_folder() / "config"
        snakefile = self._workflow.included_stack[-1]
        if hasattr(snakefile, "repo_path") and "/" not in snakefile.path:
            snakefile.path = f"./{snakefile.path}"  # or Snakemake looks for its includes under `/`
        repository = folder.repo_path if hasattr(folder, "repo_path") else folder.hosted_repo.repo_clone
        inside = PurePosixPath(Path(folder.path).as_posix().lstrip("/"))
        command = ["git", "-C", repository, "archive", folder.ref, "--", inside, inside.parent / "workflow"]
        archive = subprocess.run(command, capture_output=True, check=False)
        if archive.returncode:
            raise MetachaosError(f"git cannot read {inside} at {folder.ref}: {archive.stderr.decode().strip()}")
        copy = Path(tempfile.mkdtemp(dir=self._workflow.snakemake_tmp_dir))
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4 on
            files.extractall(copy)
        return copy / inside

    def is_temporary(self, path: Path) -> bool:
        """Whether a path is in the copy of a module from git."""
        return path.is_relative_to(self._workflow.snakemake_tmp_dir)

    # Its config

    @property
    def config_files(self) -> list[Path]:
        """The files that the config came from, in the order in which they were laid over one another."""
        given = self.command_line_files
        named = [Path(path) for path in self._workflow.configfiles if not isinstance(path, _ListedFile)]
        return [path for path in named if path not in given] + given

    @property
    def command_line_files(self) -> list[Path]:
        """The files of `--configfile`."""
        return [Path(path) for path in self._workflow.config_settings.configfiles]

    @property
    def whole_config(self) -> Mapping[str, Any]:
        """The config of the workflow that Snakemake was started on."""
        return self._workflow.modifier_stack[0].globals["config"]

    @property
    def command_line_config(self) -> Mapping[str, Any]:
        """The values of `--config`."""
        return self._workflow.config_settings.config or {}

    def list_as_sources(self, paths: Iterable[Path]) -> None:
        """Have `--archive` and `--report` include some files."""
        self._workflow.configfiles += [_ListedFile(path) for path in paths if not self.is_temporary(path)]

    # Its rules

    @cached_property
    def _rules(self) -> list[Any]:
        """The rules of our Snakefile that have `build` do their work, as a parent may have renamed or changed them."""
        runs = [rule for rule in self._workflow.rules if rule.is_run]
        own = [rule for rule in runs if rule.run_func.__globals__ is self._modifier.globals]
        return [rule for rule in own if "build" in rule.run_func.__code__.co_names]

    def expand(self, output: Path) -> Expansion | None:
        """The job of ours that makes a file, whether or not this run needs it."""
        name = self._spelt.get(output, output.as_posix())
        for rule in self._rules:
            if rule.is_producer(name):
                wildcards = rule.get_wildcards(name)
                inputs, outputs = rule.expand_input(wildcards)[0], rule.expand_output(wildcards)[0]
                params = rule.expand_params(wildcards, inputs, outputs, job=None)[0]
                self._spelt.update((Path(file), str(file)) for file in (*inputs, *outputs))
                return Expansion(wildcards, as_paths(inputs), as_paths(outputs), dict(params.items()))
        return None

    # How it runs

    @property
    def is_main_process(self) -> bool:
        """False inside a cluster job."""
        return self._workflow.is_main_process

    @property
    def may_run_jobs(self) -> bool:
        """What can be told of `runs_jobs` while the Snakefile is being read."""
        return self.is_main_process and not self._workflow.output_settings.dryrun

    @property
    def runs_jobs(self) -> bool:
        """False for a dry run, `--touch`, and commands that only describe the workflow."""
        workflow = self._workflow
        return workflow.executor_plugin is not None and not workflow.dryrun and not workflow.touch

    @property
    def is_local(self) -> bool:
        """False if jobs go to a cluster."""
        return self._workflow.local_exec

    @property
    def has_default_storage(self) -> bool:
        """Whether `--default-storage-provider` was given."""
        return self._workflow.storage_settings.default_storage_provider is not None

    @property
    def wants_detail(self) -> bool:
        """Whether `--verbose` or `--printshellcmds` was given."""
        return self._workflow.output_settings.verbose or self._workflow.output_settings.printshellcmds

    @property
    def targets(self) -> Collection[str]:
        """The targets on the command line."""
        return self._workflow.dag_settings.targets

    def hand_to_cluster_jobs(self, variable: str, value: str) -> None:
        """Set an environment variable in the jobs that are submitted."""
        os.environ[variable] = value
        self._workflow.envvars.add(variable)

    # Steering it

    def before_deciding(self, look: Callable[[list[Planned]], None]) -> None:
        """Show our jobs to a function whenever Snakemake is about to decide which jobs to run.

        That is the time for the methods below.
        """
        workflow, build_dag = self._workflow, self._workflow._build_dag

        def build_watched_dag() -> None:
            dag, decide = workflow.dag, workflow.dag.update_needrun

            async def look_and_decide(**options: bool) -> None:
                ours = [job for job in dag.jobs if job.rule in self._rules]
                self._spelt.update((Path(file), str(file)) for job in ours for file in job.output)
                look([Planned(job.rule.run_func.__code__.co_names, list(map(Path, job.output))) for job in ours])
                await decide(**options)

            dag.update_needrun = look_and_decide
            build_dag()

        workflow._build_dag = build_watched_dag

    def after_success(self, finish: Callable[[], None]) -> None:
        """Call a function when all jobs are done. Snakemake would ignore an `onsuccess` in a module."""
        hook = self._workflow._onsuccess

        def both(log: object) -> None:
            hook(log)
            finish()

        self._workflow._onsuccess = both

    def force(self, paths: Iterable[Path]) -> None:
        """Rerun the job that makes these files, as Snakemake does for incomplete ones."""
        self._workflow.dag.forcefiles.update(self._spelt[path] for path in paths)

    def set_date(self, path: Path, date: float) -> None:
        """Have Snakemake take this for the date of a file."""
        from snakemake_interface_storage_plugins.io import Mtime

        self._workflow.iocache.mtime[self._spelt[path]] = Mtime(local=date)

    def run_in_threads(self) -> list[str]:
        """Run our `run:` blocks in this process, and return the names of their rules.

        Otherwise each job starts another Snakemake, unless its rule has a command. `--force-use-threads` would do the
        same, but to a parent workflow's rules too.
        """
        for rule in self._rules:
            rule.shellcmd = "# a worker of metachaos runs this"
        return [rule.name for rule in self._rules]

    def skip_backups(self, ours: Collection[Path]) -> None:
        """Our outputs are replaced atomically, so the copies that `update()` makes are not needed.

        Restoring one is not atomic, and fails on a full disk or on the file of another user.
        """
        persistence = self._workflow.persistence
        backup, restore = persistence.backup_output, persistence.restore_output
        persistence.backup_output = lambda path: None if Path(path) in ours else backup(path)
        persistence.restore_output = lambda path: path.exists() if Path(path) in ours else restore(path)

    def lift_rate_limit(self) -> None:
        """The limit on jobs per second protects a cluster. Locally its timer only delays the end of each build."""
        self._workflow.scheduling_settings.max_jobs_per_timespan = None


class _ListedFile(str):
    """A file that is listed with the config files, but that Snakemake has not read."""

    __slots__ = ()
