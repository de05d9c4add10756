"""What a user sees in the real JupyterLab."""

import io
import shutil
import zipfile

import pytest
from books import write
from driver import ROOT
from lab import Lab, browser_page, server
from playwright.sync_api import expect

LABEL = "<b>$x$ and $y$</b>"
SLIDER = """notebook.Interact(func(rate float64, fail bool) *show.Figure {
    if fail {
        panic("as asked")
    }
    decay := func(k float64) float64 { return math.Exp(-rate * k) }
    return show.Plot(show.Curve("", decay, 0, 100)).WithCaption(fmt.Sprint("drawn at ", rate))
}, notebook.LogSlider("rate", 0.001, 10, 0.01), notebook.Checkbox("fail", false))"""
TABLE = f'show.NewTable("δ", "{LABEL}").Add(0.5, 2).WithCaption("Noise levels")'


@pytest.fixture(scope="module")
def lab(inexact, tmp_path_factory):
    root = tmp_path_factory.mktemp("lab")
    with server(root, tmp_path_factory.mktemp("state")) as address, browser_page() as page:
        yield Lab(page, address, root)


def opened(lab, name, *cells):
    write(lab.root / name, *cells)
    lab.open(name)
    lab.run_all()


def test_the_start_notebook_shows_its_table_and_picture(lab):
    shutil.copy(ROOT / "notebooks/00-start-here.ipynb", lab.root)
    lab.open("00-start-here.ipynb")
    lab.command("notebook:clear-all-cell-outputs")
    assert not any(lab.saved())
    lab.run_all()
    cells = lab.saved()
    assert [output for cell in cells for output in cell if output["output_type"] == "error"] == []

    def shows(cell, mime):
        return any(mime in output.get("data", {}) for output in cell)

    result = lab.cell(next(i for i, cell in enumerate(cells) if shows(cell, "image/png") and shows(cell, "text/latex")))
    expect(result.get_by_role("columnheader", name="gap", exact=True).first).to_be_visible()
    picture = result.locator("img").first
    expect(picture).to_be_visible()
    assert picture.evaluate("async image => { await image.decode(); return image.naturalWidth / image.width }") >= 2


def test_a_slider_changes_the_picture_and_the_saved_notebook_keeps_the_default(lab):
    opened(lab, "slider.ipynb", SLIDER)
    output = lab.cell(0)
    picture = output.locator("img:visible")
    default = picture.get_attribute("src")

    output.get_by_role("slider").press("End")
    expect(output.get_by_text("drawn at 10")).to_be_visible()
    expect(picture).to_have_count(1)
    assert picture.get_attribute("src") != default

    lab.saved()
    lab.load("slider.ipynb")
    expect(output.get_by_text("drawn at 10")).to_be_visible()
    output.get_by_role("checkbox").check()
    expect(output.get_by_text("as asked")).to_be_visible()
    expect(picture).to_have_count(0)

    lab.saved()
    lab.page.evaluate("() => panel.sessionContext.shutdown()")
    lab.load("slider.ipynb")
    expect(output.get_by_text("rate = 0.01, fail = false")).to_be_visible()
    expect(picture).to_have_attribute("src", default)
    expect(output.get_by_text("model not found")).to_be_attached()
    expect(output.get_by_text("model not found")).to_be_hidden()


def test_the_export_menu_keeps_tables_and_pictures(lab):
    opened(lab, "export.ipynb", "display(" + TABLE + ")\n" + SLIDER)
    expect(lab.cell(0).get_by_role("columnheader").last).to_have_text(LABEL)
    lab.saved()

    page = lab.export("HTML").decode()
    for expected in ("<table", "δ", "Noise levels", "data:image/png", "drawn at 0.01"):
        assert expected in page
    assert LABEL not in page

    for to, suffix, table in (("Markdown", ".md", "<table"), ("LaTeX", ".tex", r"\ensuremath{\delta} & \textless{}b")):
        with zipfile.ZipFile(io.BytesIO(lab.export(to))) as files:
            text = files.read("export" + suffix).decode()
            (picture,) = (name for name in files.namelist() if name.endswith(".png"))
        for expected in (table, "Noise levels", picture, "rate = 0.01", "drawn at 0.01"):
            assert expected in text
