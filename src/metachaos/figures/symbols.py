"""Settings as the papers write them, such as `d₁ = 0.04`."""

import re
from collections.abc import Mapping, Sequence

from metachaos.model.starts import START_FORMS
from metachaos.reading.fields import patch_ranges

_SYMBOLS = {"lambda": "λ", "b_tilde": "b̃", "gamma": "γ", "sigma": "σ", "d1": "d₁", "d2": "d₂", "k1": "k₁", "k2": "k₂"}
_PROPER_NAMES = {
    "maynard_smith_slatkin": "Maynard Smith–Slatkin",
    "beverton_holt": "Beverton–Holt",
    "ricker": "Ricker",
    "hassell": "Hassell",
    "gaussian": "Gaussian",
}
_PHRASES = {
    "patches": "{} patches",
    "growth.law": "{} growth",
    "growth.formula": "w = {}",
    "dispersal.kind": "{} dispersal",
    "dispersal.boundary": "{} boundary",
    "control.kind": "{} control",
    "control.rule": "{} rule",
    "control.period": "control period {}",
    "control.starts": "control from generation {}",
    "mutant.growth.ratio": "ratio of equilibria Nₘ*/Nᵣ* = {}",
    "mutant.density": "inoculum = {}",
    "mutant.arrives": "mutant from generation {}",
    "initial": "initial density {}",
    "start": "from {}",  # of a model with `next`
}
# When off, and when on.
_SWITCHES = {
    "noise.shared": ("independent noise", "shared noise"),
    "growth.signed": ("never negative", "signed values"),
}
_LISTED_ITEMS = 4  # of a list
_MOST_RANGES = 3  # of controlled patches
_LONGEST_TEXT = 40


def phrases(values: Mapping[str, object], others: Sequence[Mapping[str, object]], title: str) -> list[str]:
    """Some values in words, less the words that a title already has. A number has the digits to differ from others."""
    said = []
    for name, value in values.items():
        digits = _digits(value, [other[name] for other in others if name in other])
        trait = name if name in _PHRASES else name.removeprefix("mutant.")
        phrase = _phrase(trait, value, digits, _is_ambiguous(name, values))
        is_word = isinstance(value, str | bool) and "=" not in phrase and trait != "control.patches"
        if not (is_word and _has_word(title, phrase.split()[0])):
            said.append(phrase if trait == name else f"mutant's {phrase}")
    return said


def _has_word(title: str, word: str) -> bool:
    return word.lower() in re.findall(r"[\w-]+", title.lower())


def _is_ambiguous(name: str, values: Mapping[str, object]) -> bool:
    """Whether another part of the same phenotype has a key of the same name, as a control and a dispersal have `d`."""
    keys = name.split(".")
    namesakes = [other for other in values if other.split(".")[-1] == keys[-1] and other.count(".") == len(keys) - 1]
    return len(namesakes) > 1


def _digits(value: object, others: Sequence[object]) -> int:
    for digits in range(5, 17):
        if all(other == value or _written(other, digits) != _written(value, digits) for other in others):
            return digits
    return 5


def _phrase(name: str, value: object, digits: int, with_part: bool) -> str:
    part, _, key = name.partition(".")
    if name == "control.patches":
        return _controlled(value)
    if name == "patches" and value == 1:
        return "1 patch"
    if name == "dispersal.shape" and isinstance(value, list):
        return f"{value[0]} × {value[1]} lattice"
    if name.startswith(("growth.next.", "growth.let.")):
        section, _, own = key.partition(".")
        return f"{'next ' if section == 'next' else ''}{own} = {_written(value, digits)}"
    if part == "growth" and key.endswith((".by_generation", ".then")):
        return f"{key.replace('.', ' ').replace('by_generation', 'by generation')} {_written(value, digits)}"
    if name == "start" and isinstance(value, dict) and not value.keys() & START_FORMS:
        return "from " + ", ".join(f"{variable} = {_written(item, digits)}" for variable, item in value.items())
    if part == "dispersal" and "." in key:  # a rate by variable
        rate, _, variable = key.partition(".")
        return f"{_SYMBOLS.get(rate, rate)} of {variable} = {_written(value, digits)}"
    if isinstance(value, bool):
        words = (key or name).replace("_", " ")
        when_off, when_on = _SWITCHES.get(name, (f"{words}: off", words))
        return when_on if value else when_off
    if isinstance(value, str) and key in ("law", "kind", "rule"):
        value = _PROPER_NAMES.get(value, value.replace("_", "-"))
    if name in _PHRASES:
        return _PHRASES[name].format(_written(value, digits))
    symbol = _SYMBOLS.get(key, key or name).replace(".", " of ")
    if with_part:
        symbol = f"{part} {symbol}"
    return f"{symbol} = {_written(value, digits)}"


def _controlled(patches: object) -> str:
    if isinstance(patches, dict):
        return f"control of {patches['random']} random patches"
    if not isinstance(patches, list):
        return f"control of {patches} patches"
    ranges = patch_ranges(patches)
    if not patches or ranges.count(",") >= _MOST_RANGES:
        return f"control of {len(patches)} patches"
    return f"control of {'patch' if len(patches) == 1 else 'patches'} {ranges.replace('-', '–')}"


def _written(value: object, digits: int) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_written(item, digits)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        items = [_written(item, digits) for item in value[:_LISTED_ITEMS]]
        if len(value) > _LISTED_ITEMS:
            items.append("…")
        return f"({', '.join(items)})"
    if isinstance(value, float):
        return f"{value:z.{digits}g}".replace("-", "−")
    text = str(value)
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 1]}…"
