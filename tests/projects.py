"""A small project on the real workflow, for tests that drive Snakemake."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
SMALL = "config/small.yaml"
CONFIG = """\
scenarios:
  pair:
    model:
      patches: 2
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 26/7}
      dispersal: {kind: exchange, d1: 0.04, d2: 0.3}
    initial: [10, 20]
    generations: 300
  single:
    model: {growth: {law: logistic}}
    initial: {uniform: [0.1, 0.9]}
    generations: 200
    sweep: {growth.r: {from: 2.5, to: 4.5, points: 101}}
studies:
  starts: {kind: ensemble, scenario: pair, changes: {replicates: 3}}
figures:
  paper/fig1:
    role: published
    caption: A caption.
    panels:
      a: {scenario: pair, kind: series, title: A label, typical: starts}
  paper/fig2:
    role: published
    panels:
      a: {scenario: single, kind: bifurcation}
"""
PAIR = {"simulate/pair", "summarise/pair", "study/starts", "draw/paper/fig1"}
PAGES = {"statistics", "report", "changes"}


class Project:
    """The Snakefile and rules of the repository, with a config of two scenarios, in an awkward path."""

    def __init__(self, folder, like=None):
        self.folder, self.environment = folder / "my project{a}", {}
        if like:  # with dates in the order of the copy, as `cp -r` leaves them
            shutil.copytree(like.folder, self.folder, copy_function=shutil.copy)
            return
        for part in ("workflow", "profiles"):
            shutil.copytree(ROOT / part, self.folder / part, ignore=shutil.ignore_patterns("claims", "article"))
        shutil.copy(ROOT / "Snakefile", self.folder)
        (self.folder / "config").mkdir()
        (self / SMALL).write_text(CONFIG)

    def __truediv__(self, path):
        return self.folder / path

    def edit(self, path, old, new):
        text = (self / path).read_text()
        assert old in text
        (self / path).write_text(text.replace(old, new))

    def commit(self, *paths):
        for command in (["init"], ["add", *paths], ["-c", "user.name=t", "-c", "user.email=t@t", "commit", "-m", "t"]):
            subprocess.run(["git", *command], cwd=self.folder, check=True, capture_output=True)

    def use_own_source(self):
        """Run a copy of the package under `src/`, which the test may edit."""
        shutil.copytree(ROOT / "src", self / "src", ignore=shutil.ignore_patterns("__pycache__"))
        self.environment["PYTHONPATH"] = str(self / "src")

    def start(self, *arguments, cwd=None, **options):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", "--cores", "1", *map(str, arguments)],
            cwd=cwd or self.folder,
            env=os.environ | self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            **options,
        )

    def run(self, *arguments, fails=False, given=None, **options):
        with self.start(*arguments, stdin=subprocess.PIPE, **options) as process:
            self.output = process.communicate(given)[0]
        assert bool(process.returncode) == fails, self.output
        assert_none_left(process)
        return self.output

    def jobs(self, *arguments, results=None, **options):
        """Run, and return the jobs that ran by the names of their logs, such as `simulate/pair`."""
        logs = (results or self / "results") / "logs"
        before = dates(logs)
        self.run(*arguments, **options)
        return {name.removesuffix(".log") for name, date in dates(logs).items() if before.get(name) != date}

    def disturb(self, ready, action, *arguments):
        """Run until a path exists, then act on the process. Returns the exit status."""

        def heed_signals():
            for number in (signal.SIGINT, signal.SIGHUP):
                signal.signal(number, signal.SIG_DFL)

        with self.start(*arguments, preexec_fn=heed_signals) as process:
            while not list(self.folder.glob(ready)):
                assert process.poll() is None, process.stdout.read()
                time.sleep(0.005)
            action(process)
            self.output = process.communicate()[0]
        assert_none_left(process)
        return process.returncode

    def outputs(self, folder=None):
        """The bytes of every table, figure, page and stamp."""
        folder = folder or self.folder
        paths = [path for part in ("results", "figures") for path in (folder / part).rglob("*") if path.is_file()]
        return {
            str(path.relative_to(folder)): path.read_bytes()
            for path in paths
            if not {"logs", "shards"} & set(path.parts)
        }


def dates(folder):
    return {str(path.relative_to(folder)): path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def members(process):
    """The living processes that a command started."""
    found = []
    for other in psutil.process_iter():
        try:
            if os.getsid(other.pid) == process.pid != other.pid and other.status() != psutil.STATUS_ZOMBIE:
                found.append(other)
        except (OSError, psutil.Error):
            continue
    return found


def assert_none_left(process):
    for _ in range(200):
        if not members(process):
            return
        time.sleep(0.05)
    raise AssertionError(f"left behind: {members(process)}")


def flip_a_bit(path, place=0.3):
    content = bytearray(path.read_bytes())
    content[int(place * len(content))] ^= 1
    path.write_bytes(content)
