"""The errors that users are meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class MetachaosError(ValueError):
    """A problem that the user can fix. Commands show its message without a traceback."""


class ScenarioError(MetachaosError):
    """Bad input, with the place it was found and what to do about it."""

    def __init__(self, problem: str, key: Iterable[str | int] = (), file: str = "") -> None:
        self.problem, self.key, self.file = problem, tuple(map(str, key)), file
        super().__init__(": ".join(part for part in (file, ".".join(self.key), problem) if part))

    def under(self, *parents: str | int) -> "ScenarioError":
        """The same error, seen from further up in the file."""
        return ScenarioError(self.problem, (*parents, *self.key), self.file)


class MissingSetting(MetachaosError, KeyError):
    """A scenario was asked for a value that it does not have."""


def quoted(text: object) -> str:
    """User text for a message: escaped, and cut to a readable length."""
    shown = repr(text)
    return shown if len(shown) <= 70 else shown[:67] + "..."


def suggest(word: object, choices: Iterable[str]) -> str:
    """The fix for a misspelt name: the nearest choice, or else the choices themselves."""
    names = {choice.lower(): choice for choice in choices}
    if close := get_close_matches(str(word)[:100].lower(), names, n=1):
        return f"did you mean '{names[close[0]]}'?"
    listed = list(names.values())
    return f"choose from {', '.join(listed[:16])}{', ...' * (len(listed) > 16)}" if listed else "remove it"


def expect(given: object, kind: type, fix: str) -> None:
    """Refuse an argument of the wrong type."""
    if not isinstance(given, kind):
        raise MetachaosError(f"this needs a {kind.__name__}, not a {type(given).__name__}; {fix}")
