"""The keys that prepare a figure for a journal, in a file and in `plot`."""

import re
import warnings
from xml.etree import ElementTree

import matplotlib.figure
import pytest
from collisions import drawn_text
from matplotlib.text import Text
from models import RICKER, logistic, scenario, two_patches

import metachaos as mc
from metachaos.cli import main
from metachaos.project.project import read_file

FILE = """
scenarios:
  mine:
    model: {growth: {law: logistic, r: 3.2}}
    initial: 0.3
    transient: 500
    generations: 50
    sweep: {growth.r: {from: 2.5, to: 3.9, points: 8}}
figures:
  cascade:
    title: Cascade
    FIGURE
    panels:
      a: {scenario: mine, kind: bifurcation, PANEL}
"""


def written(folder, figure="", panel=""):
    path = folder / "mine.yaml"
    path.write_text(FILE.replace("FIGURE", figure.replace("; ", "\n    ")).replace("PANEL", panel), encoding="utf-8")
    return path


def words(page):
    return {words for words, _ in drawn_text(page, 50)[0]}


@pytest.fixture(scope="module")
def run():
    return mc.simulate(scenario({"growth": RICKER, "mutant": {"arrives": 5, "density": 0.1}}, generations=50))


def test_the_files_have_the_width_and_the_font_and_the_same_bytes_twice(tmp_path):
    path = written(tmp_path, "width: 85; font: STIXGeneral; font_size: 7; svg: true")
    files = []
    for out in (tmp_path / "one", tmp_path / "two"):
        assert main(["run", str(path), "--out", str(out)]) == 0
        files.append([(out / "figures" / f"cascade.{form}").read_bytes() for form in ("pdf", "svg")])
    pdf, svg = files[0]
    assert files[0] == files[1]
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(85 / 25.4 * 72)
    assert b"STIXGeneral" in pdf
    label = next(node for node in ElementTree.fromstring(svg).iter() if node.text == "Total density")
    assert re.search(r"7px.*STIXGeneral", label.get("style"))


def test_all_text_follows_the_font_and_its_size(run):
    page = mc.plot(run, font="DejaVu Serif", font_size=12)
    texts = [text for text in page.findobj(Text) if text.get_text()]
    assert {text.get_fontname() for text in texts} == {"DejaVu Serif"}
    assert {text.get_fontsize() for text in texts} == {10.5, 12}


def test_a_formula_is_typeset_only_if_the_figure_asks(run):
    keys = {"y_label": "$N_t$", "title": "$a^2$", "marks": [{"y": 1, "label": "$N^*$"}]}
    assert {"$N_t$", "$a^2$", "$N^*$"} <= words(mc.plot(run, "series", maths=True, **keys))
    assert {r"\$N_t\$", r"\$a^2\$", r"\$N^*\$"} <= words(mc.plot(run, "series", **keys))


def test_a_formula_is_set_in_the_figures_font(run, tmp_path):
    mc.plot(run, "series", maths=True, font="DejaVu Serif", y_label="$N_t$").savefig(tmp_path / "mine.pdf")
    fonts = set(re.findall(rb"/FontName /\w+\+([\w-]+)", (tmp_path / "mine.pdf").read_bytes()))
    assert fonts == {b"DejaVuSerif", b"DejaVuSerif-Italic"}


def test_a_bare_figure_has_no_title_and_no_notes():
    result = mc.simulate(scenario({"growth": RICKER}, generations=500, title="Mine"))
    assert {"Mine", "Regime: chaos"} <= words(mc.plot(result))
    assert not {"Mine", "Regime: chaos"} & words(mc.plot(result, bare=True))


@pytest.mark.parametrize(
    ("figure", "panel", "message"),
    [
        ("font: DejaVu Serf", "", r"line 12: figures.cascade.font: .* not installed; .*did you mean 'DejaVu Serif'"),
        ("maths: true", r"y_label: '$\frak{$'", r"line 14: figures.cascade.panels.a.y_label: .* cannot be typeset"),
        ("maths: true", r"marks: [{x: 3, label: '$\nosuch$'}]", r"marks.0.label: .*Unknown symbol"),
        ("maths: true", "title: 5 $ each", r"title: .* has a \$ without a partner"),
        ("width: 3.5", "", "width: 3.5 is out of range"),
        ("", "x_limits: [3, 3]", "x_limits: needs two different ends"),
        ("", "y_limits: [0, 1], log: y", "y_limits: reaches 0 on a logarithmic axis"),
        ("", "marks: [{label: onset}]", "marks.0: needs either x or y"),
        ("", "marks: [3.57]", "marks.0: '3.57' is not a mapping"),
        ("", "colours: {total: redd}", "colours.total: 'redd' is not a colour"),
        ("", "colours: {totl: red}", "colours.totl: .*did you mean 'total'"),
    ],
)
def test_what_cannot_be_drawn_is_refused_before_anything_runs(figure, panel, message, tmp_path, capsys):
    assert main(["run", str(written(tmp_path, figure, panel)), "--out", str(tmp_path / "out")]) == 1
    assert re.search(message, capsys.readouterr().err)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("panel", "message"),
    [
        ("mark: 3.57", r"mark: .*marks: \[\{x: 3.57"),
        ("colour: red", "colour: .*colours:"),
        ("inset: 5", "ignores 'inset'"),
    ],
)
def test_a_key_without_effect_is_warned_of_at_its_line(panel, message, tmp_path):
    with pytest.warns(UserWarning, match=message) as caught:
        read_file(written(tmp_path, panel=panel))
    assert [warning.lineno for warning in caught] == [14]


def test_the_keys_of_an_anchor_are_no_slip(tmp_path):
    path = written(tmp_path, panel="<<: *series")
    path.write_text("x-series: &series {kind: series, inset: 5}" + path.read_text())
    with warnings.catch_warnings(action="error"):
        assert read_file(path).figures["cascade"].panels["a"].kind == "bifurcation"


def test_limits_marks_and_colours_of_a_figure_from_a_file(tmp_path):
    marks = "marks: [{x: 3.57, label: onset}, {y: 2/3, label: rest}, {x: 2.6, label: out of sight}]"
    panel = f"x_limits: [3, 4], y_limits: [0, 1], colours: {{total: red}}, {marks}"
    page = mc.figure("cascade", written(tmp_path, panel=panel))
    (axes,) = page.axes
    dots, upright, level = axes.lines
    assert (axes.get_xlim(), axes.get_ylim(), dots.get_color()) == ((3, 4), (0, 1), "red")
    assert (upright.get_xdata()[0], level.get_ydata()[0]) == (3.57, 2 / 3)
    assert words(page) & {"onset", "rest", "out of sight"} == {"onset", "rest"}
    with pytest.raises(mc.MetachaosError, match="did you mean 'cascade'"):
        mc.figure("cascad", tmp_path)


def test_a_mark_beyond_the_data_widens_a_free_axis(run):
    assert mc.plot(run, "series", marks=[{"y": 9}]).axes[0].get_ylim()[1] > 9


def test_colours_go_by_series(run):
    lines = mc.plot(run, "series", show=["resident", "mutant"], colours={"mutant": "#123456"}).axes[0].lines
    assert [line.get_color() for line in lines[:2]] == ["#0072B2", "#123456"]
    swept = mc.simulate(scenario(two_patches(), sweep={"dispersal.d1": [0.1, 0.5], "dispersal.d2": [0.2, 0.9]}))
    keys = {"x": "dispersal.d2", "y": "mean_total"}
    assert mc.plot(swept, "lines", colours={"0.50": "red"}, **keys).axes[0].lines[1].get_color() == "red"
    with pytest.raises(mc.MetachaosError, match=r"no curve has dispersal\.d1 = '7'"):
        mc.plot(swept, "lines", colours={7: "red"}, **keys)


def test_lines_take_error_bars_and_a_guide():
    result = mc.simulate(scenario(logistic(3), transient=500, sweep={"growth.r": [2.5, 3.2]}))
    guide = {"label": "Equilibrium", "formula": "1 - 1 / x"}
    axes = mc.plot(result, "lines", x="growth.r", y="mean_total", error="sd_total", guide=guide).axes[0]
    assert axes.collections[0].get_segments()[1][:, 1] == pytest.approx([0.5130, 0.7995], abs=1e-3)  # the 2-cycle
    assert axes.lines[-1].get_xydata()[0] == pytest.approx([2.5, 0.6])


def test_plot_fills_the_users_own_axes_and_no_others(run):
    page = matplotlib.figure.Figure()
    left, right = page.subplots(1, 2)
    assert mc.plot(run, "phase", ax=right, x_limits=(0, 2), title="Mine") is page
    assert page.axes == [left, right]
    assert (len(left.lines), right.get_xlim(), right.get_title("left")) == (0, (0, 2), "Mine")
    assert right.lines[0].get_xydata().tolist() == run.orbit()[["resident", "mutant"]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        ("serie", {}, "^kind: .*did you mean 'series'"),
        ("series", {"x_limit": [0, 1]}, "^x_limit: .*did you mean 'x_limits'"),
        ("bifurcation", {}, "needs 1 swept parameter"),
        ("series", {"typical": "others"}, "remove 'typical'"),
        ("series", {"ax": 3}, "plt.subplots"),
    ],
)
def test_a_mistaken_plot(run, kind, keys, message):
    with pytest.raises(mc.MetachaosError, match=message):
        mc.plot(run, kind, **keys)
