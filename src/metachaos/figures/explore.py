"""Sliders over the default figure of a scenario, for a notebook."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

from metachaos.errors import MetachaosError, quoted
from metachaos.figures.default import plot
from metachaos.reading.expression import number
from metachaos.results.simulate import simulate
from metachaos.scenario.scenario import Scenario, require_scenario

_SLIDER_STEPS = 200  # of a slider
_DPI = 100  # at which a page is laid out, so that its text need not be measured again


def explore(scenario: Scenario, ranges: Mapping[str, Sequence[float]]) -> Any:
    """Sliders over the figure that suits a scenario. Each move runs the scenario again, and shows its picture.

    It needs the extra `notebook`. A slider starts at the scenario's own value, or at the nearer end of its range.

    Args:
        scenario: What to run. A swept parameter that gets a slider stops being swept.
        ranges: For each slider, by dotted name, its two ends, and a step if you like.

    Returns:
        A box of ipywidgets, which shows as the last line of a notebook's cell.

    Example:
        >>> import metachaos as mc
        >>> logistic = {"model": {"growth": {"law": "logistic", "r": 2.8}}, "initial": 0.3, "generations": 60}
        >>> box = mc.explore(mc.Scenario.from_dict(logistic), {"growth.r": (1, 4)})
        >>> box.children[0].value
        2.8
    """
    require_scenario(scenario)
    if not isinstance(ranges, Mapping) or not ranges:
        raise MetachaosError('this needs a range for each slider; write them like {"growth.r": (1, 4)}')
    try:
        import ipywidgets
    except ImportError:
        raise MetachaosError("explore needs ipywidgets; run pip install ipywidgets") from None

    sliders = {name: _slider(scenario, name, ends) for name, ends in ranges.items()}

    def picture() -> bytes:
        page = plot(simulate(scenario.replace({name: slider.value for name, slider in sliders.items()})))
        page.set_layout_engine(None)  # it is laid out already
        page.savefig(png := io.BytesIO(), format="png", dpi=_DPI, pil_kwargs={"compress_level": 1})
        return png.getvalue()

    def redraw(_: object) -> None:
        try:
            image.value, message.value, image.layout.visibility = picture(), "", "visible"
        except MetachaosError as error:  # the old picture would pass for that of the new values
            message.value, image.layout.visibility = str(error), "hidden"

    message, image = ipywidgets.Label(), ipywidgets.Image(value=picture(), format="png")
    for slider in sliders.values():
        slider.observe(redraw, "value")
    return ipywidgets.VBox([*sliders.values(), message, image], layout={"align_items": "flex-start"})


def _slider(scenario: Scenario, name: str, given: Sequence[float]) -> Any:
    import ipywidgets

    is_range = not isinstance(given, str) and hasattr(given, "__len__") and len(given) in (2, 3)
    low, high, *step = map(number, given) if is_range else (0, 0)
    if low >= high or any(size <= 0 for size in step):
        raise MetachaosError(f"{name}: {quoted(given)} is not a range; write (low, high) or (low, high, step)")
    own = scenario.get(name)
    start = min(max(own, low), high) if isinstance(own, int | float) else low
    shared: dict[str, Any] = {"min": low, "max": high, "value": start, "description": name, "continuous_update": False}
    shared |= {"style": {"description_width": "initial"}, "layout": {"width": "36em", "max_width": "95%"}}
    if isinstance(scenario.replace({name: start}).get(name), int):
        return ipywidgets.IntSlider(**shared, step=max([1, *step]))
    return ipywidgets.FloatSlider(
        **shared, step=step[0] if step else (high - low) / _SLIDER_STEPS, readout_format=".4g"
    )
