"""Data files in cells: the notebook on public files, and NumPy and SciPy on what we write."""

import json

import nbformat
import numpy as np
import pytest
import scipy.io
from driver import ROOT

RECORD = "application/vnd.inexact.record+json"


def run_notebook(kernel, until=None, **parameters):
    """Runs notebook 08 with other parameters, up to a cell that has `until`, and returns what it displays."""
    bundles = []
    for cell in nbformat.read(ROOT / "notebooks" / "08-your-own-data.ipynb", 4).cells:
        if cell.cell_type == "code":
            bundles += kernel.ok(cell.source).bundles
        if "parameters" in cell.metadata.get("tags", []):
            kernel.ok("\n".join(f"{name} = {json.dumps(value)}" for name, value in parameters.items()))
        if until and until in cell.source:
            break
    return bundles


@pytest.mark.parametrize(
    ("name", "parameters", "shape", "loss"),
    [
        ("heart_scale", {}, "270 × 14", "logistic loss"),
        ("wdbc.data", {"target": "2", "drop": "1"}, "569 × 31", "logistic loss"),
        ("penguins.csv", {"target": "species", "positive": "Gentoo"}, "333 × 11", "logistic loss"),
        ("randhie.csv", {"target": "mdvis", "calls": 15}, "20190 × 10", "least squares"),
    ],
)
def test_notebook_finds_a_tolerance_on_public_files(kernel, shared_data, name, parameters, shape, loss):
    bundles = run_notebook(kernel, **{"path": str(shared_data / name), "calls": 100, **parameters})
    text = "\n".join(bundle.get("text/plain", "") for bundle in bundles)
    assert shape in text
    assert loss in text
    (report,) = (bundle[RECORD] for bundle in bundles if RECORD in bundle)
    tolerated = {row[0]: row[3] for row in report["rows"] if row[1] == "STM"}
    assert set(tolerated) == {"mini-batch", "rounding", "noise", "bias"}
    assert all(0 < error < 0.5 for error in tolerated.values())


@pytest.mark.parametrize(
    ("content", "target", "reason"),
    [
        ("a,Label,b\n1,3,2\n2,5,7\n4,9,1\n", "Label", "of its name"),
        ("1,M,2\n2,B,7\n4,M,1\n", "2", "it holds two words"),
        ("a,b,c\n1,3,2\n2,5,7\n4,9,1\n", "c", "it is the last column"),
    ],
)
def test_notebook_announces_a_guessed_target(kernel, tmp_path, content, target, reason):
    (tmp_path / "table.csv").write_text(content)
    bundles = run_notebook(kernel, until="d.Show()", path=str(tmp_path / "table.csv"))
    text = " ".join(word for bundle in bundles for word in bundle.get("text/plain", "").split())
    assert f'The target "{target}" is a GUESS, made because {reason}.' in text


def test_numpy_and_scipy_read_what_is_written(kernel, tmp_path):
    kernel.ok(f"""
        sparse := must(dataset.Parse("1 1:0.1 3:-2e-300\\n1 2:1e22", dataset.Options{{}})).X
        folder := {json.dumps(str(tmp_path))}
        for _, name := range []string{{"a.csv", "a.npy", "a.mtx.gz"}} {{
            must(dataset.Write(filepath.Join(folder, name), sparse))
        }}
        must(dataset.Write(filepath.Join(folder, "dense.mtx"), mat.DenseCopyOf(sparse)))
        must(dataset.WriteVector(filepath.Join(folder, "v.npy"), []float64{{1, 0.1}}))
    """)
    want = [[0.1, 0, -2e-300], [0, 1e22, 0]]
    assert np.loadtxt(tmp_path / "a.csv", delimiter=",").tolist() == want
    assert np.load(tmp_path / "a.npy").tolist() == want
    assert scipy.io.mmread(tmp_path / "a.mtx.gz", spmatrix=False).toarray().tolist() == want
    assert scipy.io.mmread(tmp_path / "dense.mtx").tolist() == want
    assert np.load(tmp_path / "v.npy").tolist() == [1, 0.1]
