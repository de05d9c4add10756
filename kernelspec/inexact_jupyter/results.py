"""The directory of a sweep: executed notebooks, and the CSV files made from them."""

import csv
import io
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from . import files
from .grid import Point, file_name

RECORD = "application/vnd.inexact.record+json"
_OUR_COLUMNS = ("failure", "notebook")
_NUMBER = re.compile(r"[+-](([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|Inf)")

Row = dict[str, Any]


@dataclass
class _Outcome:
    failure: str = ""
    notebook: str = ""
    records: dict[str, dict[str, Any]] = field(default_factory=dict)


class Results:
    """The outcomes of a sweep's points.

    A point is finished if its notebook is in notebooks/ and carries the fingerprint of the
    present code and input files. There is no other state, so a sweep can stop at any moment.
    """

    def __init__(self, directory: Path, points: list[Point], fingerprint: str) -> None:
        self.csv = directory / "results.csv"
        self._directory = directory
        self._points = {file_name(point): point for point in points}
        self._fingerprint = fingerprint
        self._outcomes: dict[str, _Outcome] = {}
        (directory / "notebooks").mkdir(parents=True, exist_ok=True)

    def resume(self) -> int:
        """Takes in the finished points. Moves those of other code aside, and counts them."""
        superseded = 0
        for name in self._points:
            path = self._directory / "notebooks" / name
            try:
                notebook = json.loads(path.read_bytes())
                fingerprint = notebook["metadata"]["inexact"]["fingerprint"]
            except (FileNotFoundError, ValueError, LookupError, TypeError):
                continue
            if fingerprint == self._fingerprint:
                self._outcomes[name] = _Outcome("", f"notebooks/{name}", _records(notebook))
                continue
            aside = self._directory / "superseded" / quote(str(fingerprint)[:12], safe="") / name
            aside.parent.mkdir(parents=True, exist_ok=True)
            path.replace(aside)
            superseded += 1
        return superseded

    def pending(self) -> list[Point]:
        return [point for name, point in self._points.items() if name not in self._outcomes]

    def failures(self) -> list[tuple[Point, str]]:
        return [(point, outcome.failure) for point, outcome in self._in_order() if outcome.failure]

    def add(self, point: Point, executed: str, failure: str) -> None:
        """Keeps the outcome of a point. A failed one may have no executed notebook."""
        name = file_name(point)
        outcome = _Outcome(failure.partition("\n")[0])
        (self._directory / "failed" / name).unlink(missing_ok=True)
        if executed:
            notebook = json.loads(executed)
            notebook["metadata"]["papermill"] = {"parameters": point}
            notebook["metadata"]["inexact"] = {"fingerprint": self._fingerprint}
            outcome.records = _records(notebook)
            outcome.notebook = f"{'failed' if failure else 'notebooks'}/{name}"
            files.replace(self._directory / outcome.notebook, json.dumps(notebook, indent=1))
        self._outcomes[name] = outcome

    def write(self) -> None:
        """Writes results.csv, and a file in tables/ for each recorded table, in grid order."""
        rows: list[Row] = []
        tables: dict[str, list[Row]] = {}
        for point, outcome in self._in_order():
            values = {name: r["value"] for name, r in outcome.records.items() if "value" in r}
            ours = {"failure": outcome.failure, "notebook": outcome.notebook}
            rows.append(_joined([*point.items(), *ours.items(), *values.items()]))
            for name, record in outcome.records.items():
                for cells in record.get("rows") or []:
                    row = _joined([*point.items(), *zip(record["columns"], cells, strict=False)])
                    tables.setdefault(name, []).append(row)
        if rows:
            files.replace(self.csv, _csv(rows, last=_OUR_COLUMNS))
        for name, table in tables.items():
            files.replace(self._directory / "tables" / f"{quote(name, safe=' ')}.csv", _csv(table))

    def _in_order(self) -> list[tuple[Point, _Outcome]]:
        return [(p, self._outcomes[n]) for n, p in self._points.items() if n in self._outcomes]


def _records(notebook: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Returns the last record of each name."""
    outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", []))
    records = (output["data"][RECORD] for output in outputs if RECORD in output.get("data", {}))
    return {record["name"]: record for record in records}


def _joined(cells: Iterable[tuple[str, Any]]) -> Row:
    """Makes a row. A name that is taken gets a prefix, so that no value is lost."""
    row: Row = {}
    for name, value in cells:
        column = name
        while column in row:
            column = f"recorded {column}"
        row[column] = value if isinstance(value, str | None) else json.dumps(value)
    return row


def _csv(rows: list[Row], last: tuple[str, ...] = ()) -> str:
    columns = dict.fromkeys(name for row in rows for name in row if name not in last)
    text = io.StringIO()
    header = [*columns, *last]
    lines = [header, *([row.get(name) or "" for name in header] for row in rows)]
    csv.writer(text).writerows(map(_inert, line) for line in lines)
    return text.getvalue()


def _inert(text: str) -> str:
    """Guards text that a spreadsheet would take for a formula, as the CSV of a table does."""
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return "'" + text if is_formula else text
