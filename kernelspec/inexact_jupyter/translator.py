"""Teaches papermill to write parameters in Go.

Every value travels as text and is parsed in the kernel, by `notebook.Parameter`, as the
type of the variable that it replaces. So Python need not know Go's types, and no value
can become code.
"""

import json
from typing import Any

import click
from nbformat import NotebookNode
from papermill.engines import NBClientEngine
from papermill.exceptions import PapermillException
from papermill.models import Parameter
from papermill.translators import Translator, papermill_translators

from .declarations import variables

KERNEL = "inexact"

Engine = NBClientEngine
"""What the entry point names. Its only purpose is to have papermill import this module."""

_ESCAPES = {'"': r"\"", "\\": r"\\", "\n": r"\n", "\t": r"\t"}


def quote(text: str) -> str:
    """Returns text as a Go string literal."""
    return '"' + "".join(map(_escape, text)) + '"'


def _escape(char: str) -> str:
    if char in _ESCAPES:
        return _ESCAPES[char]
    if char.isprintable():
        return char
    return "".join(f"\\x{byte:02x}" for byte in char.encode(errors="surrogateescape"))


def _as_typed() -> dict[str, str]:
    """Returns the -p values of papermill's command line, which turns 007 into 7 for us."""
    context = click.get_current_context(silent=True)
    if context is None or context.command.name != "papermill":
        return {}
    return dict(context.params.get("parameters") or ())


def _plain(value: Any) -> Any:
    """Converts what JSON does not know: NumPy's values to Python's, and the rest to text."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


class GoTranslator(Translator):
    """Writes the injected cell, and reads the cell tagged `parameters`."""

    @classmethod
    def translate(cls, val: Any) -> str:
        if not isinstance(val, str | int | float | list | tuple | dict | None):
            val = _plain(val)
        if not isinstance(val, str):
            val = json.dumps(val, ensure_ascii=False, default=_plain)
        return quote(val)

    @classmethod
    def comment(cls, cmt_str: str) -> str:
        return "\n".join(f"// {line}" for line in cmt_str.splitlines())

    @classmethod
    def assign(cls, name: str, str_val: str) -> str:
        if not name.isidentifier():
            raise PapermillException(f"the parameter name {name!r} is not a Go identifier")
        return f"{name} = must(notebook.Parameter({quote(name)}, {name}, {str_val}))"

    @classmethod
    def codify(cls, parameters: dict[str, Any], comment: str = "Parameters") -> str:
        typed = _as_typed()
        values = {
            name: value if isinstance(value, str) else typed.get(name, value) for name, value in parameters.items()
        }
        return str(super().codify(values, comment))

    @classmethod
    def inspect(cls, parameters_cell: NotebookNode) -> list[Parameter]:
        return [
            Parameter(variable.name, variable.type or "None", variable.value, variable.comment)
            for variable in variables(parameters_cell.source)
        ]


papermill_translators.register(KERNEL, GoTranslator)
