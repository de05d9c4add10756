"""What the benchmarks share."""

import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def note(text: str) -> None:
    """Reports progress, apart from the tables."""
    print(text, file=sys.stderr, flush=True)


def go_build(package: str, scratch: Path) -> Path:
    """Builds a command of this module, such as bench/step."""
    binary = scratch / Path(package).name
    subprocess.run(["go", "build", "-o", binary, f"./{package}"], cwd=ROOT, check=True)
    return binary


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= 0.9995 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
