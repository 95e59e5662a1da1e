"""A small project on the real workflow, for tests that drive Snakemake."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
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
figures:
  paper/fig1:
    role: published
    caption: A caption.
    panels:
      a: {scenario: pair, kind: series, title: A label}
  paper/fig2:
    role: published
    panels:
      a: {scenario: single, kind: bifurcation}
"""


class Project:
    """The Snakefile and rules of the repository, with a config of two scenarios, in a path with a space."""

    def __init__(self, folder):
        self.folder, self.environment = folder / "my project", {}
        for part in ("workflow", "profiles"):
            shutil.copytree(ROOT / part, self.folder / part)
        shutil.copy(ROOT / "Snakefile", self.folder)
        (self.folder / "config").mkdir()
        (self / "config/small.yaml").write_text(CONFIG)

    def __truediv__(self, path):
        return self.folder / path

    def edit(self, path, old, new):
        text = (self / path).read_text()
        assert old in text
        (self / path).write_text(text.replace(old, new))

    def use_own_source(self):
        """Run a copy of the package under `src/`, which the test may edit."""
        shutil.copytree(ROOT / "src", self / "src", ignore=shutil.ignore_patterns("__pycache__"))
        self.environment["PYTHONPATH"] = str(self / "src")

    def start(self, *arguments, cwd=None, **options):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", "--cores", "2", *map(str, arguments)],
            cwd=cwd or self.folder,
            env=os.environ | self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            **options,
        )

    def run(self, *arguments, fails=False, **options):
        with self.start(*arguments, **options) as process:
            output = process.communicate()[0]
        assert bool(process.returncode) == fails, output
        return output

    def jobs(self, *arguments, **options):
        """Run, and return the jobs that ran by the names of their logs, such as `simulate/pair`."""
        return set(re.findall(r"^ +log: .*?results/logs/(.+)\.log", self.run(*arguments, **options), re.MULTILINE))

    def interrupt(self, ready, sent, *arguments):
        """Run until a path exists, then signal Snakemake and its jobs."""
        with self.start(*arguments, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
            while not list(self.folder.glob(ready)):
                assert process.poll() is None, process.stdout.read()
                time.sleep(0.01)
            os.killpg(process.pid, sent)
            process.communicate()

    def outputs(self, folder=None):
        """The bytes of every table, figure and page."""
        folder = folder or self.folder
        paths = [path for part in ("results", "figures") for path in (folder / part).rglob("*") if path.is_file()]
        return {
            str(path.relative_to(folder)): path.read_bytes()
            for path in paths
            if not {"logs", "shards"} & set(path.parts)
        }
