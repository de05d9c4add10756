#!/usr/bin/env python3
"""Executes notebooks in place with the installed kernel, ready to be committed.

Usage: tools/refresh_notebooks.py [NOTEBOOK...]     (by default, all in notebooks/)

Cell ids follow from the cells' text, and no timing, progress bar or widget state is kept,
so a diff shows only what changed. A notebook that fails is left as it was.
"""

import hashlib
import sys
import time
from pathlib import Path

import nbformat

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "kernelspec"))

from inexact_jupyter import files, notebooks  # noqa: E402
from inexact_jupyter.execute import execute  # noqa: E402


def refresh(path: Path) -> bool:
    notebook = notebooks.read(path)
    notebooks.clear_outputs(notebook)
    began = time.monotonic()
    if failure := execute(notebook, path.parent):
        print(f"{path}: {failure}", file=sys.stderr)
        return False
    notebooks.drop_live_outputs(notebook)
    taken: set[str] = set()
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        cell.id = hashlib.sha256(cell.source.encode()).hexdigest()[:8]
        while cell.id in taken:
            cell.id = hashlib.sha256(cell.id.encode()).hexdigest()[:8]
        taken.add(cell.id)
    nbformat.validate(notebook)
    files.replace(path, nbformat.writes(notebook) + "\n")
    print(f"{path}: {time.monotonic() - began:.0f} s, {path.stat().st_size >> 10} KiB")
    return True


if __name__ == "__main__":
    paths = [Path(name) for name in sys.argv[1:]] or sorted(ROOT.glob("notebooks/*.ipynb"))
    sys.exit(sum(not refresh(path) for path in paths) > 0)
