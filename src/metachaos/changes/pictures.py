"""The accepted version of a figure, wherever an earlier build or git still has it."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from metachaos.changes.history import Commits, GitFailed
from metachaos.changes.reference import read_reference
from metachaos.errors import MetachaosError
from metachaos.results.atomic import replacing
from metachaos.results.digests import pixel_digest


def digest_or_none(png: bytes) -> str | None:
    """The digest of a picture's pixels, or None if it is no intact picture."""
    try:
        return pixel_digest(png)
    except (OSError, SyntaxError, ValueError):
        return None


class Pictures:
    """Accepted pictures by the digests of their pixels. One that cannot be kept or found is done without."""

    def __init__(self, kept: Path, project: Path) -> None:
        self._kept, self._history = kept, Commits(project)

    def keep(self, png: Path, digest: str) -> None:
        """Keep a copy of a picture."""
        copy = self._kept / f"{digest}.png"
        if not copy.exists():
            with suppress(OSError), replacing(copy) as temporary:
                temporary.write_bytes(png.read_bytes())

    def keep_if_accepted(self, png: Path, reference: Path) -> None:
        """Keep a copy of a picture if the reference has it."""
        with suppress(OSError, MetachaosError):
            accepted = read_reference(reference).get("figures", {}).values()
            missing = [digest for digest in accepted if not (self._kept / f"{digest}.png").exists()]
            if missing and (digest := digest_or_none(png.read_bytes())) in missing:
                self.keep(png, str(digest))

    def find(self, figure: str, digest: str) -> bytes | None:
        """The version of a figure that has some pixels."""
        return next((png for png in self._candidates(figure, digest) if digest_or_none(png) == digest), None)

    def _candidates(self, figure: str, digest: str) -> Iterator[bytes]:
        with suppress(OSError):
            yield (self._kept / f"{digest}.png").read_bytes()
        if self._history.exists:
            with suppress(GitFailed):
                yield from self._history.versions(f"figures/{figure}.png")
