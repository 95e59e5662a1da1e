"""A panel shows the values that set it apart, and an edited figure says so."""

import pytest
from collisions import faults
from models import RICKER, scenario

from metachaos import simulate
from metachaos.figures.figure import Figure
from metachaos.figures.headings import headings
from metachaos.figures.page import draw
from metachaos.project.project import published

pytestmark = pytest.mark.filterwarnings("error")


def figure_of(count, columns=1, title=""):
    panels = {letter: {"kind": "series", "scenario": letter, "title": title} for letter in "abcd"[:count]}
    return Figure.read({"columns": columns, "panels": panels})


def titles(*scenarios, title=""):
    found = headings(figure_of(len(scenarios), title=title), dict(zip("abcd", scenarios, strict=False)), 1)
    return [heading.title[4:] for heading in found.values()]


def of_the_paper(name, **edits):
    figure = published().figures[name]
    shown = {letter: published().scenarios[panel.scenario] for letter, panel in figure.panels.items()}
    shown |= {letter: shown[letter].replace(changes) for letter, changes in edits.items()}
    return headings(figure, shown, figure.columns)


def test_the_values_follow_an_edit():
    assert of_the_paper("doebeli1995/fig2")["c"].title == "(c) d₁ = 0.12"
    edited = of_the_paper("doebeli1995/fig2", c={"dispersal.d1": 0.13, "growth.lambda": 9})
    assert [edited[letter].title for letter in "bc"] == ["(b) λ = 8, d₁ = 0.04", "(c) λ = 9, d₁ = 0.13"]


def test_what_is_swept_or_shared_or_just_said_is_left_out():
    assert of_the_paper("doebeli1995/fig2")["a"] == ("(a) Symmetric dispersal", "")
    assert of_the_paper("doebeli_ruxton1997/fig4")["a"].values == "D = 0.0136, control of patches 0–11, 29–40"
    assert "γ" not in "".join(of_the_paper("doebeli_ruxton1997/fig2")["c"])


def test_close_values_get_enough_digits():
    close = [scenario({"growth": RICKER | {"q": q}}) for q in (5, 5.0000001)]
    assert titles(*close) == ["q = 5", "q = 5.0000001"]


def test_one_model_is_told_apart_by_its_start():
    assert titles(*(scenario({"growth": RICKER}, start) for start in (0.1, 0.2))) == [
        "initial density 0.1",
        "initial density 0.2",
    ]


def test_several_variables_are_named():
    def hosts(rate, growth):
        model = {"growth": {"next": {"H": growth, "P": "H * P"}}, "dispersal": {"kind": "global", "d": {"H": rate}}}
        return scenario({"patches": 3, **model})

    assert titles(hosts(0.1, "2 * H"), hosts(0.2, "3 * H"))[0] == "next H = 2 * H, d of H = 0.1"


def test_a_word_of_the_title_is_not_repeated():
    kinds = [{"kind": kind, "gamma": -0.1, "period": 2} for kind in ("pulse", "wave")]
    forced = [scenario({"growth": RICKER, "control": control}) for control in kinds]
    assert titles(*forced, title="A wave") == ["A wave: pulse control", "A wave"]


def test_two_keys_of_one_name_are_told_apart():
    def leaving(d):
        control = {"kind": "emigration", "gain": 1, "d": d}
        return scenario({"growth": {"formula": "exp(d - N)", "d": 4 * d}, "control": control})

    assert titles(leaving(0.5), leaving(0.25))[0] == "growth d = 2, control d = 0.5"


@pytest.mark.parametrize("columns", [1, 2, 4])
def test_long_headings_and_the_mark_of_an_edit_stay_text_and_do_not_overlap(columns):
    names = [f"parameter_{index}" for index in range(12)]
    results = {}
    for number, letter in enumerate("abcd", start=1):
        growth = {"formula": f"exp({' + '.join(names)} - N)", **dict.fromkeys(names, number / 20)}
        results[letter] = simulate(scenario({"growth": growth}))
    page = draw(figure_of(4, columns, r"$\frac{$"), results, edited=["a", "c"])
    assert (
        page.get_supxlabel().replace("\n", " ") == "Drawn from edited settings, which differ from the reference in a, c"
    )
    assert faults(page) == []
