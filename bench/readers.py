"""Reading LIBSVM files, beside scikit-learn."""

import json
import math
import random
import subprocess
import time
from pathlib import Path

import numpy as np
from harness import duration, go_build, note, table
from sklearn.datasets import load_svmlight_file

FEATURES = 50_000
PER_ROW = 60


def write_file(path: Path, size: int, digits: int) -> None:
    """Writes about size bytes of rows, drawn from a pool so that writing is quick."""
    rng = random.Random(1)

    def row() -> str:
        columns = sorted(rng.sample(range(1, FEATURES + 1), PER_ROW))
        pairs = (f"{j}:{rng.gauss(0, 1):.{digits}g}" for j in columns)
        return f"{rng.choice(['+1', '-1'])} {' '.join(pairs)}\n"

    pool = [row() for _ in range(2000)]
    with path.open("w") as out:
        while size > 0:
            size -= out.write(rng.choice(pool))


def peer(path: Path) -> tuple[float, float]:
    """Returns scikit-learn's seconds, and a checksum of what it read."""
    start = time.perf_counter()
    x, y = load_svmlight_file(str(path), zero_based=False)
    seconds = time.perf_counter() - start
    return seconds, float(y @ (x @ np.arange(1, x.shape[1] + 1)))


def measure(binary: Path, path: Path, repeats: int) -> list[str]:
    ours, theirs, peak = math.inf, math.inf, 0
    for _ in range(repeats):
        result = json.loads(subprocess.check_output([binary, path]))
        seconds, checksum = peer(path)
        if not math.isclose(checksum, result["checksum"], rel_tol=1e-9):
            raise SystemExit(f"the readers disagree on {path}: {result['checksum']} and {checksum}")
        ours, theirs, peak = min(ours, result["seconds"]), min(theirs, seconds), max(peak, result["peak"])
    matrix = result["matrix"]
    return [
        duration(ours),
        duration(theirs),
        f"{theirs / ours:.1f}×",
        f"{matrix / 1e6:.3g} MB",
        f"{peak / matrix:.2f}×",
    ]


def run(scratch: Path, quick: bool) -> str:
    binary, path, rows = go_build("bench/read", scratch), scratch / "rows.libsvm", []
    for megabytes, digits in [(1, 6)] if quick else [(10, 6), (100, 6), (100, 17)]:
        name = f"{megabytes} MB, {digits} digits"
        note(f"  {name}")
        write_file(path, megabytes * 10**6, digits)
        rows.append([name, *measure(binary, path, 1 if quick else 3)])
    return table(["LIBSVM file", "inexact", "scikit-learn", "Faster by", "Matrix", "Peak memory / matrix"], rows)
