"""The points of a sweep."""

import csv
import hashlib
import itertools
import json
import math
import re
from collections import Counter

from .errors import UserError
from .notebooks import assignments

MAX_POINTS = 100_000

Point = dict[str, str]


def points(grid: list[str], fixed: list[str]) -> list[Point]:
    """Returns every combination, the last axis varying fastest, each with the fixed values."""
    axes = {name: _values(name, text) for name, text in assignments(grid, "--grid").items()}
    for name, value in assignments(fixed, "-p").items():
        if name in axes:
            raise UserError(f"both --grid and -p give {name}")
        axes[name] = [value]
    if (size := math.prod(map(len, axes.values()))) > MAX_POINTS:
        raise UserError(f"the grid has {size:,} points; the limit is {MAX_POINTS:,}")
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def _values(name: str, text: str) -> list[str]:
    """Reads a line of CSV, so that a value with a comma can be put in double quotes."""
    try:
        values = next(csv.reader([text], strict=True))
    except csv.Error as error:
        raise UserError(f"--grid {name}={text}: the values are not a line of CSV") from error
    if not values:
        raise UserError(f"--grid {name}= has no values")
    value, count = Counter(values).most_common(1)[0]
    if count > 1:
        raise UserError(f"--grid {name} has the value {value!r} more than once")
    return values


def label(point: Point) -> str:
    return " ".join(f"{name}={value}" for name, value in point.items())


def file_name(point: Point) -> str:
    """Returns a name that is readable, safe, and the point's own in any order of the axes."""
    ordered = dict(sorted(point.items()))
    digest = hashlib.sha256(json.dumps(ordered).encode()).hexdigest()[:12]
    return f"{re.sub(r'[^A-Za-z0-9=.+-]+', '_', label(ordered))[:100]}-{digest}.ipynb"
