"""Reads notebooks, gives them parameters, and tidies their outputs."""

import difflib
import json
from collections.abc import Iterable
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from papermill.parameterize import parameterize_notebook

from .declarations import variables
from .errors import UserError
from .translator import KERNEL

WIDGET = "application/vnd.jupyter.widget-view+json"


def read(path: Path) -> NotebookNode:
    """Returns a valid notebook of the current format. One that names no kernel gets ours."""
    try:
        content = json.loads(path.read_bytes())
        if not isinstance(content, dict) or "nbformat" not in content:
            raise ValueError("it has no nbformat field")
        notebook: NotebookNode = nbformat.v4.upgrade(nbformat.reads(json.dumps(content), 4))
        nbformat.validate(notebook)
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from error
    except (ValueError, TypeError, AttributeError, nbformat.ValidationError) as error:
        reason = str(error).partition("\n")[0]
        raise UserError(f"{path} is not a valid notebook: {reason}") from error
    ours = {"name": KERNEL, "display_name": "Go (inexact)", "language": "go"}
    notebook.metadata.setdefault("kernelspec", nbformat.from_dict(ours))
    return notebook


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def clear_outputs(notebook: NotebookNode) -> None:
    notebook.metadata.pop("widgets", None)
    for cell in code_cells(notebook):
        cell.outputs, cell.execution_count = [], None


def assignments(texts: Iterable[str], flag: str) -> dict[str, str]:
    """Splits arguments of the form name=value."""
    values: dict[str, str] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals or not name:
            raise UserError(f"{flag} {text}: want name=value")
        if name in values:
            raise UserError(f"{flag} gives {name} twice")
        values[name] = value
    return values


def check_parameters(notebook: NotebookNode, names: Iterable[str], path: Path) -> None:
    """Refuses a name that is not a variable of the cell tagged `parameters`."""
    tagged = [c for c in code_cells(notebook) if "parameters" in c.metadata.get("tags", [])]
    known = [variable.name for cell in tagged[:1] for variable in variables(cell.source)]
    for name in names:
        if (kernel := notebook.metadata.kernelspec.name) != KERNEL:
            raise UserError(f"{path} is for the kernel {kernel}: give it parameters with papermill")
        if not tagged:
            raise UserError(f'cannot set {name}: {path} has no cell tagged "parameters"')
        if name not in known:
            hint = "".join(f" (did you mean {m}?)" for m in difflib.get_close_matches(name, known, 1))
            raise UserError(
                f"{path} has no parameter {name}{hint}; "
                f"the variables of its parameters cell are: {', '.join(known) or 'none'}"
            )


def with_parameters(notebook: NotebookNode, values: dict[str, str]) -> NotebookNode:
    """Returns a copy with the cell that papermill would inject."""
    copy: NotebookNode = nbformat.from_dict(notebook)
    if values:
        # papermill expects these, as its own reader adds them.
        copy.metadata.papermill = {}
        for cell in copy.cells:
            cell.metadata.setdefault("tags", [])
        copy = parameterize_notebook(copy, values, language="go")
    return copy


def drop_live_outputs(notebook: NotebookNode) -> None:
    """Removes what means something only beside a running kernel: progress bars and widgets."""
    notebook.metadata.pop("widgets", None)
    for cell in code_cells(notebook):
        for output in cell.outputs:
            output.get("data", {}).pop(WIDGET, None)
        cell.outputs = [output for output in cell.outputs if _lasting(output)]


def _lasting(output: NotebookNode) -> bool:
    if "data" not in output:
        return True
    return any(output.data.values()) and not output.metadata.get("transient")
