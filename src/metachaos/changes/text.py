"""Differences in plain lines: all of them for the check, and a few for the end of a build."""

from collections.abc import Iterator, Sequence

from metachaos.changes.differences import ClaimChange, Differences, Moved, TableChange
from metachaos.changes.edits import Setting
from metachaos.changes.reference import PANELS
from metachaos.changes.regimes import Stretch
from metachaos.reading.amounts import counted

NO_DETAILS = "The reference does not record old values, ranges or measurements. The next `accept` will."
_FEW = 3


def both_values(moved: Moved) -> tuple[str, str]:
    """A number as it was and as it is, with enough digits to tell them apart."""
    for digits in (4, 6, 9):
        old, new = ("no value" if value is None else f"{value:z.{digits}g}" for value in (moved.old, moved.new))
        if old != new and "e+" not in old + new:
            break
    return old, new


def span(stretch: Stretch) -> str:
    """The values of a stretch."""
    return f"{stretch.first:.6g}" if stretch.first == stretch.last else f"{stretch.first:.6g} to {stretch.last:.6g}"


def verdict_name(verdict: str | None) -> str:
    """A verdict, also where there is none."""
    return verdict or "no verdict"


def _some(items: Sequence[str], most: int = _FEW) -> str:
    return ", ".join(items[:most]) + (f", and {len(items) - most:,} more" if len(items) > most else "")


def _settings(settings: Sequence[Setting]) -> list[str]:
    return [f"{setting.name} {setting.old} → {setting.new}" for setting in settings]


def _numbers(numbers: Sequence[Moved]) -> list[str]:
    return [f"{moved.name} {' → '.join(both_values(moved))}" for moved in numbers]


def _shares(change: TableChange) -> list[str]:
    """The shares that moved, the largest move first. One run has its regime instead."""
    moved = [share for share in change.shares if share.old != share.new]
    if change.is_one_row and moved:
        return [" → ".join(share.name for share in sorted(moved, key=lambda share: share.new or 0))]
    moved.sort(key=lambda share: -abs((share.new or 0) - (share.old or 0)))
    return [f"{share.name} {share.old:.1%} → {share.new:.1%}" for share in moved]


def _verdict(claim: ClaimChange) -> str:
    return f"{claim.name}: the verdict '{verdict_name(claim.old)}' is now '{verdict_name(claim.new)}'"


def _with_details(text: str, details: Sequence[str]) -> str:
    return f"{text}: {', '.join(details)}" if details else text


def all_lines(differences: Differences) -> Iterator[str]:
    """A line for each thing that differs."""
    for change in differences.tables:
        yield from (f"{change.name}: {line}" for line in _of_table(change))
    yield from (f"{seed.name}: the seed of its claims {seed.old} → {seed.new}" for seed in differences.seeds)
    for claim in differences.claims:
        if claim.old != claim.new:
            yield _verdict(claim)
        if claim.measurements:
            yield _with_details(f"{claim.name}: its measurements moved", _numbers(claim.measurements))
    for figure in differences.figures:
        yield _with_details(f"{figure.name}: the picture differs", _settings(figure.settings))
    yield from _added_and_removed(differences, most=10)


def _of_table(change: TableChange) -> Iterator[str]:
    if change.settings_differ:
        yield _with_details("the settings differ", _settings(change.settings))
    if change.trajectories_differ:
        yield "the trajectories differ"
    if shares := _shares(change):
        yield _with_details("the regimes differ", shares)
    elif change.regimes_differ:
        yield "the regimes or periods of some runs differ"
    for parameter in change.swept:
        along = [stretch for stretch in change.stretches if stretch.parameter == parameter]
        widest = sorted(along, key=lambda stretch: -stretch.runs)
        if widest:
            listed = [f"{span(stretch)} ({stretch.old} → {stretch.new})" for stretch in widest]
            yield f"the regime changed at {parameter} {_some(listed, 5)}"
    if change.statistics:
        listed = _numbers(change.statistics) if change.is_one_row else [moved.name for moved in change.statistics]
        yield f"{counted(len(listed), 'statistic')} moved: {_some(listed)}"


def _added_and_removed(differences: Differences, most: int) -> Iterator[str]:
    for kind, names in differences.added.items():
        yield f"{counted(len(names), kind)} not in the reference: {_some(names, most)}"
    for kind, names in differences.removed.items():
        yield f"{counted(len(names), kind)} of the reference no longer built: {_some(names, most)}"


def few_lines(differences: Differences) -> list[str]:
    """The gist, or nothing if nothing differs."""
    if not differences:
        return []
    lines = []
    edited = [change for change in differences.tables if change.settings_differ]
    for change in edited[:_FEW]:
        settings, shares = _some(_settings(change.settings)) or "the settings differ", _shares(change)[:2]
        lines.append(f"{change.name}: {settings}" + (f" ({', '.join(shares)})" if shares else ""))
    named = {PANELS, *(change.name for change in edited[:_FEW])}  # the panels' statistics only repeat the others
    if others := [change.name for change in differences.tables if change.name not in named]:
        lines.append(f"{counted(len(others), 'other table' if edited else 'table')} changed: {_some(others)}")
    if differences.seeds:
        lines.append(f"the seeds of claims changed: {_some(_settings(differences.seeds))}")
    lines += map(_verdict, differences.verdicts[:_FEW])
    if more := [claim.name for claim in differences.verdicts[_FEW:]]:
        lines.append(f"{counted(len(more), 'more verdict')} changed: {_some(more)}")
    if moved := [claim.name for claim in differences.claims if claim.measurements]:
        lines.append(f"the measurements of {counted(len(moved), 'claim')} moved: {_some(moved)}")
    if figures := [figure.name for figure in differences.figures]:
        lines.append(f"{counted(len(figures), 'figure')} changed: {_some(figures)}")
    lines += _added_and_removed(differences, most=_FEW)
    return ["This build differs from the reference:", *(f"  {line}" for line in lines)]
