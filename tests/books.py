"""Makes small notebooks and runs commands on them."""

import subprocess

import nbformat
import psutil
from nbformat import v4

KERNELSPEC = {"name": "inexact", "display_name": "Go (inexact)", "language": "go"}


def parameters(source):
    return v4.new_code_cell(source, metadata={"tags": ["parameters"]})


def text(source):
    return v4.new_markdown_cell(source)


def write(path, *cells):
    """Writes a Go notebook. A string is a code cell."""
    cells = [v4.new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(v4.new_notebook(cells=cells, metadata={"kernelspec": KERNELSPEC}), path)
    return path


def run(*command, status=0, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def survivors(processes):
    return [p for p in psutil.wait_procs(processes, 10)[1] if p.status() != psutil.STATUS_ZOMBIE]
