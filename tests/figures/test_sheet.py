import base64
import gc
import io
import os
import re
import subprocess
import sys
import weakref
import zlib
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest
from fontTools.subset import Options
from fontTools.ttLib import TTFont
from jupyter_client.manager import start_new_kernel
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from models import RICKER, scenario
from PIL import Image

from metachaos import plot, simulate
from metachaos.figures.page import save


@pytest.fixture(scope="module")
def result():
    return simulate(scenario({"growth": RICKER}, generations=50))


def saved(page, folder):
    save(page, folder / "page.png", folder / "page.pdf")
    return (folder / "page.png").read_bytes(), (folder / "page.pdf").read_bytes()


def test_a_users_pdf_embeds_truetype_without_shaping_tables(result, tmp_path):
    plot(result).savefig(tmp_path / "mine.pdf")
    pdf = (tmp_path / "mine.pdf").read_bytes()
    assert b"/Type3" not in pdf
    font = TTFont(io.BytesIO(zlib.decompress(re.search(rb"/Length1.*?stream\n(.*?)\nendstream", pdf, re.S)[1])))
    assert "glyf" in font
    assert "GPOS" not in font


def test_a_pdf_of_several_pages_keeps_one_type_of_font(result):
    def pdf(write):
        with PdfPages(file := io.BytesIO(), metadata={"CreationDate": None}) as pages:
            write(pages)
        return file.getvalue()

    ours = pdf(lambda pages: pages.savefig(plot(result)))
    assert ours == pdf(lambda pages: matplotlib.figure.Figure.savefig(plot(result), pages, format="pdf"))


def test_files_depend_on_no_setting_and_no_earlier_figure_and_leave_nothing_behind(result, tmp_path):
    first = saved(plot(result), tmp_path)
    with matplotlib.rc_context({"font.size": 20, "savefig.bbox": "tight", "figure.autolayout": True}):
        settings = matplotlib.rcParams.copy()
        page = plot(result)
        assert saved(page, tmp_path) == first
        assert dict.items(matplotlib.rcParams) == dict.items(settings)
    remains = weakref.ref(page)
    del page
    gc.collect()
    assert remains() is None


def test_threads_get_the_pictures_of_one_and_leave_the_settings_alone(result):
    def picture(way):
        page, file = plot(result), io.BytesIO()
        if way == "window":
            return FigureCanvasAgg(page).print_to_buffer()
        if way == "notebook":
            return page._repr_png_()
        page.savefig(file, format=way, metadata={"CreationDate": None})
        return file.getvalue()

    ways = ["png", "window", "pdf", "notebook"]
    with matplotlib.rc_context({"font.size": 20, "lines.linewidth": 4, "savefig.dpi": 40}):
        settings, dropped = matplotlib.rcParams.copy(), list(Options._drop_tables_default)
        alone = [picture(way) for way in ways]
        with ThreadPoolExecutor(4) as threads:
            assert list(threads.map(picture, 2 * ways)) == 2 * alone
        assert dict.items(matplotlib.rcParams) == dict.items(settings)
        assert Options._drop_tables_default == dropped


@pytest.mark.parametrize(("backend", "chosen"), [("nonsense", False), ("svg", True)])
def test_any_mplbackend_lets_a_page_be_saved_and_stays_set(backend, chosen):
    code = f"""
import io, os
from metachaos.figures.sheet import Sheet
Sheet().savefig(io.BytesIO())
import matplotlib
print(os.environ["MPLBACKEND"], dict.get(matplotlib.rcParams, "backend") == {backend!r})
"""
    printed = subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"MPLBACKEND": backend}, text=True)
    assert printed.split() == [backend, str(chosen)]


def test_a_new_notebook_shows_a_plot_once_and_then_the_users_own(result, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    for folder in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(folder, str(tmp_path))
    manager, client = start_new_kernel()

    def pictures(cell):
        outputs = []
        reply = client.execute_interactive(cell, output_hook=outputs.append, timeout=300)["content"]
        assert reply["status"] == "ok", reply
        shown = [output["content"].get("data", {}) for output in outputs]
        return [Image.open(io.BytesIO(base64.b64decode(data["image/png"]))) for data in shown if "image/png" in data]

    try:
        pictures(f"import metachaos as mc; result = mc.simulate(mc.Scenario.from_dict({result.scenario.data()!r}))")
        (picture,) = pictures("mc.plot(result)")
        assert picture.convert("L").getextrema() == (0, 255)
        assert len(pictures("import matplotlib.pyplot as plt; plt.plot([1, 2]);")) == 1
        assert len(pictures("mc.plot(result)")) == 1
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
