"""Users' words in a figure, which stay plain text unless the figure asks for mathematics."""

import re
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import Field

from metachaos.errors import ScenarioError, errors_under, quoted, suggest
from metachaos.figures import style
from metachaos.figures.backend import import_matplotlib
from metachaos.reading.fields import Section, Text

Label = Annotated[Text, Field(max_length=2000)]


def relabelled(value: Any, change: Callable[[str], str]) -> Any:
    """A copy of a figure or a part, with a change to the text under each key that ends in `title` or `label`."""
    if isinstance(value, Section):
        return value.model_copy(update=relabelled(dict(value), change))
    if isinstance(value, list):
        return list(relabelled(dict(enumerate(value)), change).values())
    if not isinstance(value, dict):
        return value
    changed = {}
    for key, item in value.items():
        with errors_under(key):
            is_label = isinstance(item, str) and str(key).endswith(("title", "label"))
            changed[key] = change(item) if is_label else relabelled(item, change)
    return changed


def typeset(text: str) -> str:
    """Text with formulas between dollar signs, or an error if matplotlib cannot draw it."""
    text = style.one_line(text)
    dollars = len(re.findall(r"(?<!\\)\$", text))
    if dollars % 2:
        raise ScenarioError(f"{quoted(text)} has a $ without a partner; close the formula, or write \\$ for the sign")
    if dollars:
        import_matplotlib()
        from matplotlib.mathtext import MathTextParser

        try:
            MathTextParser("path").parse(text)
        except (ValueError, RecursionError) as error:
            reason = re.sub(r"^\w+Exception: |\s*\(at char.*", "", str(error).strip().rpartition("\n")[2])
            fix = "use the part of TeX that matplotlib's mathtext knows, or remove 'maths'"
            raise ScenarioError(f"{quoted(text)} cannot be typeset ({reason[:80]}); {fix}") from None
    return text


def require_font(name: str) -> None:
    """Refuse a font that this machine lacks, for which matplotlib would take another."""
    import_matplotlib()
    from matplotlib.font_manager import FontProperties, findfont, get_font_names

    try:
        findfont(FontProperties(family=[name]), fallback_to_default=False)
    except ValueError:
        fix = f"install it and delete matplotlib's list of fonts, or else {suggest(name, sorted(get_font_names()))}"
        raise ScenarioError(f"the font {quoted(name)} is not installed; {fix}", ["font"]) from None
