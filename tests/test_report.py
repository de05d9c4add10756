"""`inexact report`, and nbconvert without it."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest
from books import outputs, parameters, run, survivors, text, write
from driver import PATIENCE, ROOT
from playwright.sync_api import sync_playwright

MARKUP = "<i>$5 & $6</i> 50%_#"
STUDY = (
    text("# Noise floor\n\nFor \\$1 or \\$2 we get $\\delta<1$.\n\n## Set-up\n\n$$\\|g\\| \\le \\sqrt{2L\\delta}$$"),
    parameters('delta := 0.5\nname := "plain"'),
    text("## Results\n\n| norm |\n|---|\n| $|x|$ |\n\nSee [the other](other.ipynb)."),
    f'show.NewTable("name", "type").Add(name, fmt.Sprintf("%T", delta)).Add("{MARKUP}", 1).WithCaption("Inputs")',
    f'show.Plot(show.Series("gap", []float64{{3, 2, 1}})).WithCaption("Falling {MARKUP}")',
)


@pytest.fixture
def study(tmp_path):
    return write(tmp_path / "a study.ipynb", *STUDY)


@pytest.fixture(scope="module")
def executed(inexact, tmp_path_factory):
    """The study with its outputs, as contributors commit a notebook."""
    path = write(tmp_path_factory.mktemp("executed") / "study.ipynb", *STUDY)
    run(sys.executable, ROOT / "tools/refresh_notebooks.py", path)
    return path


def test_html_opens_without_a_network(inexact, study, tmp_path):
    before = study.read_bytes()
    other = write(tmp_path / "other.ipynb", STUDY[1])
    done = run(inexact, "report", study, other, "-p", "delta=1", "-p", "name=007", "--out", tmp_path / "out")
    assert "a study.ipynb: 4/4 cells" in done.stderr
    assert study.read_bytes() == before
    assert sorted(os.listdir(tmp_path / "out")) == ["a study.html", "other.html"]

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(offline=True)
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((tmp_path / "out/a study.html").as_uri())
        page.evaluate("MathJax.startup.promise")

        def texts(selector):
            return page.locator(selector).all_inner_texts()

        assert (requests, errors) == ([page.url], [])
        assert page.title() == "Noise floor"
        assert page.locator("mjx-container > svg").count() == 3
        assert page.locator("[data-mjx-error]").count() == 0
        assert "For $1 or $2" in texts(".markdown p")[0]
        assert texts("#contents a") == ["Set-up", "Results"]
        page.click("#contents >> text=Results")
        assert texts(":target") == ["Results"]
        assert texts(".html td")[:3] == ["007", "float64", MARKUP]
        assert texts("figcaption") == [f"Figure 1. Falling {MARKUP}"]
        assert texts("main")[0].count("Falling <i>") == 2  # in the code, and under the figure
        assert page.evaluate("document.querySelector('figure img').naturalWidth") > 0
        assert page.get_attribute("text=the other", "href") == "other.html"
        assert re.search(r"delta = 1, name = 007\s+inexact \S+, Go 1\.\S+ gonum .* nbconvert", texts("footer")[0])


def test_pdf_without_code(inexact, executed, tmp_path):
    run(inexact, "report", executed, "--no-execute", "--no-code", "--to", "pdf", "-o", tmp_path / "r.pdf")
    assert os.listdir(tmp_path) == ["r.pdf"]
    words = run("pdftotext", tmp_path / "r.pdf", "-").stdout
    for expected in ("Contents", "Table 1. Inputs", "Figure 1. Falling", "nbconvert"):
        assert expected in words
    assert "show.Plot" not in words
    assert "\\sqrt" not in words
    assert " image " in run("pdfimages", "-list", tmp_path / "r.pdf").stdout


def test_markdown(inexact, executed, tmp_path):
    pictures = tmp_path / "study_files"
    pictures.mkdir()
    (pictures / "figure-0123456789abcdef.png").touch()
    (pictures / "figure-mine.png").touch()
    run(inexact, "report", executed, "--no-execute", "--to", "markdown", "--out", tmp_path)
    markdown = (tmp_path / "study.md").read_text()
    (picture,) = re.findall(r"\]\(study_files/(.*)\)", markdown)
    assert sorted(os.listdir(pictures)) == [picture, "figure-mine.png"]
    assert (pictures / picture).read_bytes().startswith(b"\x89PNG")
    assert "```go\ndelta := 0.5" in markdown
    assert re.search(r"\| plain +\| +float64 +\|", markdown)
    assert "**Figure 1.** Falling \\<i\\>" in markdown


def test_a_failing_cell_is_named_and_the_earlier_report_kept(inexact, tmp_path):
    bad = write(tmp_path / "bad.ipynb", text("# Title"), "x := 1", 'panic("out of cheese")')
    slow = write(tmp_path / "slow.ipynb", "time.Sleep(time.Hour)")
    good = write(tmp_path / "good.ipynb", text("# Fine"))
    (tmp_path / "bad.html").write_text("earlier")
    errors = run(inexact, "report", bad, good, status=1).stderr
    assert re.search(r"bad.ipynb: cell 3 \(In\[2\]\) failed: .*out of cheese", errors)
    assert (tmp_path / "bad.html").read_text() == "earlier"
    assert "Fine" in (tmp_path / "good.html").read_text()
    assert "still running after 1 s" in run(inexact, "report", slow, "--timeout", 1, status=1).stderr


def test_a_kernel_that_is_missing_or_broken(inexact, study, tmp_path):
    study.write_text(study.read_text().replace('"name": "inexact"', '"name": "broken"'))
    assert "no kernel named broken" in run(inexact, "report", study, status=1).stderr
    (tmp_path / "kernels/broken").mkdir(parents=True)
    (tmp_path / "kernels/broken/kernel.json").write_text('{"argv": ["false"], "display_name": "", "language": ""}')
    errors = run(inexact, "report", study, status=1, env=os.environ | {"JUPYTER_PATH": str(tmp_path)}).stderr
    assert "Kernel died" in errors
    assert "Traceback" not in errors


def test_an_interrupt_ends_the_job_and_its_kernel(inexact, tmp_path):
    slow = write(tmp_path / "slow.ipynb", 'os.WriteFile("started", nil, 0o600)\ntime.Sleep(time.Hour)')
    later = write(tmp_path / "later.ipynb", text("# Later"))
    with subprocess.Popen([inexact, "report", slow, later], stderr=subprocess.PIPE, text=True) as command:
        while not (tmp_path / "started").exists():
            assert command.poll() is None
            time.sleep(0.05)
        children = psutil.Process(command.pid).children(recursive=True)
        command.send_signal(signal.SIGINT)
        errors = command.communicate(timeout=PATIENCE)[1]
    assert (command.returncode, errors.splitlines()[-1]) == (130, "inexact report: interrupted")
    assert not list(tmp_path.glob("*.html"))
    assert not survivors(children)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-p", "detla=1"], "has no parameter detla (did you mean delta?)"),
        (["missing.ipynb"], "cannot read missing.ipynb"),
        (["junk.ipynb"], "junk.ipynb is not a valid notebook"),
        (["junk.ipynb", "-o", "one.html"], "would both be written to one.html"),
        (["--to", "pdf"], "INEXACT_CHROMIUM is no-such-browser"),
    ],
)
def test_mistakes_are_refused_before_anything_runs(inexact, study, tmp_path, arguments, message):
    (tmp_path / "junk.ipynb").write_text('{"nbformat": 4, "cells": 3}')
    env = os.environ | {"INEXACT_CHROMIUM": "no-such-browser"}
    (error,) = run(inexact, "report", study, *arguments, status=1, cwd=tmp_path, env=env).stderr.splitlines()
    assert message in error


@pytest.mark.parametrize(
    ("to", "suffix", "table", "picture"),
    [
        ("html", ".html", "<table", "data:image/png"),
        ("markdown", ".md", "<table", "![png]"),
        ("latex", ".tex", r"\begin{tabular}", r"\adjustimage"),
    ],
)
def test_plain_nbconvert(inexact, study, to, suffix, table, picture):
    run("jupyter", "nbconvert", "--execute", "--no-input", "--to", to, study)
    exported = study.with_suffix(suffix).read_text()
    for expected in (table, picture, "float64", "Falling"):
        assert expected in exported
    assert MARKUP not in exported


def test_refreshing_a_notebook_again_changes_nothing(executed, tmp_path):
    again = write(tmp_path / "again.ipynb", *STUDY)
    run(sys.executable, ROOT / "tools/refresh_notebooks.py", again)
    assert again.read_text() == executed.read_text()
    assert outputs(nbformat.read(again, 4))
