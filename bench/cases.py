"""The problems of the solver benchmarks, and the Go process that times them."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

NOISE = 1e-3
SPARSE_ROW = 20  # entries


@dataclass(frozen=True)
class Case:
    method: str
    problem: str
    rows: int
    cols: int

    def __str__(self) -> str:
        method = f"{self.method.upper()} step"
        return {
            "quadratic": f"{method}, dense quadratic, n = {self.cols}",
            "huge": f"{method}, dense quadratic, n = {self.cols}",
            "nesterov": f"{method}, Nesterov's function, n = {self.cols}",
            "dense": f"logistic gradient, dense {self.rows} × {self.cols}",
            "sparse": f"logistic gradient, sparse {self.rows} × {self.cols}, {self.entries / 1e6:g}M entries",
        }[self.problem]

    @property
    def entries(self) -> int:
        """The numbers that a step has to read."""
        if self.problem in ("quadratic", "huge"):
            return self.cols * (self.cols + 1) // 2
        return self.rows * {"nesterov": 1, "sparse": SPARSE_ROW}.get(self.problem, self.cols)

    def data(self) -> tuple[Any, Any]:
        """Returns a matrix and a vector: those of x'Ax/2 - b'x as KS draw them, or features and labels."""
        rng = np.random.default_rng(1)
        if self.problem == "quadratic":
            root = rng.uniform(-1, 1, (self.rows, self.cols))
            return 2 * (root.T @ root), rng.uniform(-2, 2, self.cols)
        labels = rng.choice([-1.0, 1.0], self.rows)
        if self.problem == "dense":
            return rng.standard_normal((self.rows, self.cols)), labels
        if self.problem == "sparse":
            band = self.cols // SPARSE_ROW
            index = rng.integers(band, size=(self.rows, SPARSE_ROW)) + band * np.arange(SPARSE_ROW)
            start = np.arange(0, index.size + 1, SPARSE_ROW, dtype=np.int32)
            arrays = rng.standard_normal(index.size), index.ravel().astype(np.int32), start
            return sparse.csr_array(arrays, shape=(self.rows, self.cols)), labels
        return None, None


def targets(quick: bool) -> dict[Case, float]:
    """Returns the cases, and how many times faster than NumPy each is meant to be."""
    cases = {
        ("stm", "quadratic", 100, 100): 4,
        ("stm", "quadratic", 500, 500): 2,
        ("stm", "quadratic", 2000, 2000): 1,
        ("sesop", "quadratic", 500, 500): 3,
        ("stm", "nesterov", 1000, 1000): 3,
        ("gradient", "dense", 5000, 500): 1.5,
        ("gradient", "sparse", 50000, 5000): 1.5,
    }
    shrink = 10 if quick else 1
    return {Case(m, p, rows // shrink, cols // shrink): target for (m, p, rows, cols), target in cases.items()}


class Timing(NamedTuple):
    seconds: float
    value: float
    allocations: int


class Stepper:
    """A running bench/step."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self._process = process
        self.smoothness = float(self._answer()[0])

    def _answer(self) -> list[str]:
        assert self._process.stdout
        if not (line := self._process.stdout.readline()):
            raise SystemExit("bench/step ended early")
        return line.split()

    def run(self, count: int, noise: float = NOISE) -> Timing:
        print(count, noise, file=self._process.stdin, flush=True)
        seconds, value, allocations = self._answer()
        return Timing(float(seconds), float(value), int(allocations))

    def count_for(self, seconds: float) -> int:
        """Returns a number of steps that takes about this long."""
        count = 4
        while (taken := self.run(count).seconds) < seconds / 4:
            count *= 4
        return max(4, round(count * seconds / taken))


@contextmanager
def stepper(binary: Path, case: Case, data: tuple[Any, Any]) -> Iterator[Stepper]:
    a, b = data
    arrays = {"a": a.data, "index": a.indices, "start": a.indptr} if sparse.issparse(a) else {"a": a}
    files = {binary.parent / name: array for name, array in (arrays | {"b": b}).items() if array is not None}
    for path, array in files.items():
        array.tofile(path)
    command = [str(arg) for arg in (binary, case.method, case.problem, binary.parent, case.rows, case.cols)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        ready = Stepper(process)
        for path in files:
            path.unlink()
        yield ready
