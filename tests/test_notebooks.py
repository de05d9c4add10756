"""The notebooks in notebooks/ are valid, read well unexecuted, run, and keep their verdicts."""

import re

import nbformat
import pytest
from books import outputs
from bs4 import BeautifulSoup
from driver import ROOT
from nbclient import NotebookClient

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
ON_A_PAPER = re.compile(r"0[1-5]-")
REMEDY = "if that is meant, run tools/refresh_notebooks.py and commit the notebook"

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def verdicts(notebook):
    """Returns the first and last cell of each row of the tables whose last column is "Verdict"."""
    found = []
    for output in outputs(notebook):
        for table in BeautifulSoup(output.get("data", {}).get("text/html", ""), "html.parser").select("table"):
            rows = [[cell.get_text().strip() for cell in row.select("th, td")] for row in table.select("tr")]
            if rows and rows[0][-1:] == ["Verdict"]:
                found += [(row[0], row[-1]) for row in rows[1:]]
    return found


def pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


def test_each_paper_has_a_notebook():
    assert [path.name[:2] for path in NOTEBOOKS if ON_A_PAPER.match(path.name)] == ["01", "02", "03", "04", "05"]


@each_notebook
def test_committed_notebook_is_valid_and_executed(path):
    notebook = nbformat.read(path, nbformat.NO_CONVERT)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    assert notebook.metadata.kernelspec.name == "inexact"
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1)), "not run from top to bottom"
    assert outputs(notebook), "committed without outputs"
    assert not [output for output in outputs(notebook) if output.output_type == "error"]
    assert "widgets" not in notebook.metadata
    assert not [cell.id for cell in code if "execution" in cell.metadata], "committed with timings"
    assert verdicts(notebook) or not ON_A_PAPER.match(path.name), "no closing table"


@each_notebook
def test_notebook_runs_and_keeps_its_verdicts(inexact, path, tmp_path):
    committed, notebook = nbformat.read(path, 4), nbformat.read(path, 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    nbformat.validate(notebook)
    assert verdicts(notebook) == verdicts(committed), f"a verdict changed: {REMEDY}"
    assert pictures(notebook) == pictures(committed), f"the number of pictures changed: {REMEDY}"
