import sys

import nbformat
import pytest
from models import logistic, scenario
from nbclient import NotebookClient
from projects import ROOT

import metachaos as mc

ONE = scenario(logistic(2.8), generations=60)

MOVE = """
import io
from PIL import Image, ImageChops

def pixels(png):
    return Image.open(io.BytesIO(png)).convert("RGB")

box = mc.explore(pair, {"growth.r": (0.5, 3)})
slider, _, image = box.children
before = pixels(image.value)
slider.set_state({"value": 2.0})  # as a message from the browser does
assert ImageChops.difference(before, pixels(image.value)).getbbox()
slider.set_state({"value": 1.5})
assert not ImageChops.difference(before, pixels(image.value)).getbbox()
"""


def test_the_example_notebook_runs_in_a_kernel_and_its_picture_follows_a_slider(tmp_path, monkeypatch):
    for folder in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(folder, str(tmp_path))
    notebook = nbformat.read(ROOT / "examples/route_to_chaos.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(MOVE))
    NotebookClient(notebook, timeout=300).execute()
    shown = [set(output.get("data", ())) for cell in notebook.cells for output in cell.get("outputs", ())]
    widget = "application/vnd.jupyter.widget-view+json"
    assert [forms - {"text/plain"} for forms in shown] == [{widget}, {"image/png"}, {widget}]


def test_sliders_start_at_the_scenarios_values_and_a_count_moves_by_whole_steps():
    rate, length, start, *_ = mc.explore(
        ONE, {"growth.r": (1, 4), "generations": (10, 99), "initial": (0.5, 1)}
    ).children
    assert (rate.value, length.value, start.value) == (2.8, 60, 0.5)
    assert (type(length.value), length.step) == (int, 1)


def test_a_value_that_is_refused_shows_why_and_no_old_picture():
    slider, message, image = mc.explore(ONE, {"generations": (0, 99)}).children
    slider.value = 0
    assert "out of range" in message.value
    assert image.layout.visibility == "hidden"
    slider.value = 20
    assert (message.value, image.layout.visibility) == ("", "visible")


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({}, "needs a range"),
        ({"growth.r": 3}, "not a range"),
        ({"growth.r": (4, 1)}, "not a range"),
        ({"r": (1, 4)}, "growth.r"),
    ],
)
def test_a_mistaken_range(ranges, message):
    with pytest.raises(mc.MetachaosError, match=message):
        mc.explore(ONE, ranges)


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with pytest.raises(mc.MetachaosError, match="pip install ipywidgets"):
        mc.explore(ONE, {"growth.r": (1, 4)})
