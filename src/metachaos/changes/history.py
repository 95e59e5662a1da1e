"""What git has of a project's files."""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

from metachaos.errors import MetachaosError

_REVISIONS = 50  # that are searched for an earlier version of a file


class GitFailed(MetachaosError):
    """There is a repository, but git cannot read it."""


class Commits:
    """The commits of the repository that a folder is in. Files are named by their paths from that folder."""

    def __init__(self, root: Path) -> None:
        self._root = root

    @property
    def exists(self) -> bool:
        """Whether there is a repository, which is told without git, since git may be what fails."""
        root = self._root.resolve()
        return "GIT_DIR" in os.environ or any((folder / ".git").exists() for folder in (root, *root.parents))

    def committed(self, name: str) -> bytes | None:
        """A file as the last commit has it, or None if that has no such file or there is no commit yet."""
        self._git("rev-parse", "--git-dir")
        if not self._git("rev-list", "--ignore-missing", "--max-count=1", "HEAD", "--"):
            return None
        return self._git("show", f"HEAD:./{name}") if self._git("ls-tree", "HEAD", "--", name) else None

    def versions(self, name: str) -> Iterator[bytes]:
        """The contents that a file has had, the latest first."""
        for revision in self._git(
            "log", f"--max-count={_REVISIONS}", "--diff-filter=AM", "--format=%H", "--", name
        ).split():
            yield self._git("show", f"{revision.decode()}:./{name}")

    def _git(self, *arguments: str) -> bytes:
        try:
            done = subprocess.run(["git", *arguments], cwd=self._root, capture_output=True, check=False)
        except OSError as error:
            raise GitFailed(f"git cannot be run ({error.strerror})") from None
        if done.returncode:
            said = " ".join(done.stderr.decode(errors="replace").split())
            raise GitFailed(f"git failed ({said or f'exit status {done.returncode}'})")
        return done.stdout
