"""The errors that users are meant to read."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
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


class SeveralErrors(ScenarioError):
    """All that is wrong with some files, a fault to a line."""

    def __init__(self, errors: Iterable[ScenarioError]) -> None:
        self.errors = list(errors)
        super().__init__("\n".join([f"there are {len(self.errors)} faults", *map(str, self.errors)]))

    def __reduce__(self) -> tuple[type, tuple[list[ScenarioError]]]:
        return SeveralErrors, (self.errors,)


class MissingSetting(MetachaosError, KeyError):
    """A scenario was asked for a value that it does not have."""


@contextmanager
def errors_under(*key: str | int) -> Iterator[None]:
    """Read or check a nested value, so that an error names its whole key."""
    try:
        yield
    except ScenarioError as error:
        raise error.under(*key) from None


def quoted(text: object) -> str:
    """User text for a message: escaped, and cut to a readable length."""
    shown = repr(text)
    return shown if len(shown) <= 70 else shown[:67] + "..."


def close_match(word: object, choices: Iterable[str]) -> str | None:
    """The choice that a name is a misspelling of, if any."""
    names = {choice.lower(): choice for choice in choices}
    close = get_close_matches(str(word)[:100].lower(), names, n=1)
    return names[close[0]] if close else None


def suggest(word: object, choices: Iterable[str]) -> str:
    """The fix for a misspelt name: the nearest choice, or else the choices themselves."""
    listed = list(dict.fromkeys(choices))
    if close := close_match(word, listed):
        return f"did you mean '{close}'?"
    if not listed:
        return "remove it"
    if len(listed) > 16:
        listed[16:] = ["..."]
    return f"choose from {', '.join(listed)}"


def expect(given: object, kind: type, fix: str) -> None:
    """Refuse an argument of the wrong type."""
    if not isinstance(given, kind):
        raise MetachaosError(f"this needs a {kind.__name__}, not a {type(given).__name__}; {fix}")
