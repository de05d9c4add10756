"""Cells through a real client, beside ipykernel and beside the same code as a Go program."""

import os
import subprocess
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from unittest.mock import patch

from client import Client
from harness import ROOT, duration, note, table

Row = list[str]
LIBRARY = "github.com/inexactlab/inexact/lib/inexact"

# Each has a {name} in it: a cell with a name never seen before has to be built.
SOLVE = """{name} := problems.Nesterov(1000, 1)
o := oracles.AbsoluteNoise({name}, 1e-3, oracles.Sphere(1))
r, err := inexact.Solve(ctx, inexact.Problem{{Oracle: o}}, methods.STM{{}}, inexact.Options{{Calls: 5000}})
if err != nil {{ panic(err) }}
"""
SOLVE_PROGRAM = f"""package main
import ("context"; "fmt"; "io"; "{LIBRARY}"; "{LIBRARY}/methods"; "{LIBRARY}/oracles"
    "{LIBRARY}/problems"; "{LIBRARY}/render"; "{LIBRARY}/show")
func main() {{{{
ctx := context.Background()
{SOLVE}
fmt.Println(show.Summary(r))
if err := render.PNG(io.Discard, show.Convergence(r)); err != nil {{{{ panic(err) }}}}
}}}}
"""
SMALL_CELL = "func {name}(x float64) float64 {{ return math.Sqrt(x) + total }}\nv{name} := {name}(2)\nv{name}"

SLIDER = """notebook.Interact(func(delta float64) *show.Figure {
    p := inexact.Problem{Oracle: oracles.AbsoluteNoise(problems.Nesterov(100, 1), delta, oracles.Sphere(1))}
    return show.Convergence(must(inexact.Solve(ctx, p, methods.STM{}, inexact.Options{Calls: 1000})))
}, notebook.Slider("δ", 0, 1, 0.5))"""

GRADIENT = """func gradient(g, x []float64) {
    for i := range x {
        left, right := 0.0, 0.0
        if i > 0 { left = x[i-1] }
        if i+1 < len(x) { right = x[i+1] }
        g[i] = (2*x[i] - left - right) / 4
    }
    g[0] -= 0.25
}
"""
DESCENT = """x, g := make([]float64, n), make([]float64, n)
for i := range x { x[i] = 1 }
start := time.Now()
for k := 0; k < STEPS; k++ {
    gradient(g, x)
    for i := range x { x[i] -= g[i] }
}
fmt.Println(time.Since(start).Seconds(), x[500])
"""


def fresh_name() -> str:
    return f"n{uuid.uuid4().hex}"


@contextmanager
def installed(scratch: Path) -> Iterator[None]:
    """Installs the kernel with a cache of its own."""
    places = {"JUPYTER_DATA_DIR": "jupyter", "INEXACT_CACHE": "cache", "IPYTHONDIR": "ipython"}
    with patch.dict(os.environ, {variable: str(scratch / name) for variable, name in places.items()}):
        subprocess.run([ROOT / "install.sh", "--no-link"], check=True, stdout=subprocess.DEVNULL)
        yield


def builds() -> int:
    """Counts the cells built so far."""
    return sum(1 for _ in Path(os.environ["INEXACT_CACHE"]).glob("objects/*.so"))


def build_program(source: str, scratch: Path) -> Path:
    """Builds as `go run` does, without debugging tables."""
    (scratch / "main.go").write_text(source)
    command = ["go", "build", "-ldflags=-s -w", "-o", scratch / "program", scratch / "main.go"]
    subprocess.run([str(word) for word in command], cwd=ROOT, check=True)
    return scratch / "program"


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def compare(case: str, pairs: Iterable[tuple[float, float]], peer: str, built: str = "") -> Row:
    """Makes a row of the medians of our times and the peer's, which were taken in turn."""
    ours, theirs = (median(times) for times in zip(*pairs, strict=True))
    return [case, duration(ours), built, peer, duration(theirs), f"{ours / theirs:.2f}"]


def repeated_cells(rounds: int) -> Iterator[Row]:
    cases = {
        "unchanged cell": ("y := math.Sqrt(p.X) * 2.5\ny", "y = math.sqrt(p.X) * 2.5\ny"),
        "only numbers and strings changed": (
            'y := math.Sqrt(p.X) * {n}.5\nfmt.Sprint("run {n}: ", y)',
            'y = math.sqrt(p.X) * {n}.5\n"run {n}: " + str(y)',
        ),
        "a variable shown": ("y", "y"),
        "a field shown": ("p.X", "p.X"),
    }
    with Client("inexact") as go, Client("python3") as python:
        go.run("p := struct{ X float64 }{2}")
        python.run("import math, types\np = types.SimpleNamespace(X=2.0)")
        for case, (ours, theirs) in cases.items():
            if "shown" not in case:
                go.run(ours.format(n=1))
            before = builds()
            pairs = [
                (go.run(ours.format(n=n)).seconds, python.run(theirs.format(n=n)).seconds)
                for n in range(2, 2 + 5 * rounds)
            ]
            yield compare(case, pairs, "ipykernel", str(builds() - before))


def solve_and_plot(scratch: Path, rounds: int) -> Row:
    def as_program() -> None:
        program = build_program(SOLVE_PROGRAM.format(name=fresh_name()), scratch)
        subprocess.run([program], check=True, stdout=subprocess.DEVNULL)

    def as_cell() -> float:
        answer = go.run(SOLVE.format(name=fresh_name()) + "r")
        if "image/png" not in answer.types:
            raise RuntimeError("the cell drew no plot")
        return answer.seconds

    as_program()  # compiles its libraries
    with Client("inexact") as go:
        as_cell()
        before = builds()
        pairs = [(as_cell(), timed(as_program)) for _ in range(rounds)]
    return compare(
        "new cell that solves and plots", pairs, "`go build` and run", f"{(builds() - before) / rounds:g} each"
    )


def slider(rounds: int) -> str:
    with Client("inexact") as go:
        opened = go.run(SLIDER).widgets
        times = []
        for move in range(1, 3 * rounds):
            times.append(go.move(opened["FloatSliderModel"], move / 100, opened["OutputModel"]))
            time.sleep(0.1)
    return f"A slider's move is answered with a new plot in {duration(median(times))}."


def run_all_again(rounds: int) -> Row:
    def run_all(cells: list[str]) -> float:
        with Client("inexact") as go:
            return sum(go.run(cell).seconds for cell in cells)

    pairs, built = [], 0
    for _ in range(rounds // 3):
        cells = ["total := 0.0", *(SMALL_CELL.format(name=fresh_name()) for _ in range(9))]
        first, before = run_all(cells), builds()
        pairs.append((run_all(cells), first))
        built += builds() - before
    return compare("restart and run 10 cells again", pairs, "their first run", str(built))


def first_result(rounds: int) -> Row:
    def start(kernel_name: str, code: str) -> float:
        begin = time.perf_counter()
        with Client(kernel_name) as client:
            client.run(code)
            return time.perf_counter() - begin

    names = (fresh_name() for _ in range(rounds))
    pairs = [(start("inexact", f"{x} := 1\n{x} + 1"), start("python3", f"{x} = 1\n{x} + 1")) for x in names]
    return compare("kernel start to the result of a new cell", pairs, "ipykernel")


def gradient_loop(scratch: Path, rounds: int, steps: int, length: str) -> Row:
    """The vectors' length is a "const" or a "var", on both sides."""
    declarations, descent = f"{length} n = 1000\n{GRADIENT}", DESCENT.replace("STEPS", str(steps))
    source = f'package main\nimport ("fmt"; "time")\n{declarations}func main() {{\n{descent}}}'
    program = build_program(source, scratch)
    pairs = []
    with Client("inexact") as go:
        go.run(declarations)
        for _ in range(5 * rounds):
            ours, theirs = go.run(descent).stdout.split(), subprocess.check_output([program], text=True).split()
            if ours[1] != theirs[1]:
                raise RuntimeError(f"the cell reached {ours[1]}, and the program {theirs[1]}")
            pairs.append((float(ours[0]), float(theirs[0])))
    best = min(ours for ours, _ in pairs), min(theirs for _, theirs in pairs)
    known = {"var": "variable", "const": "constant"}[length]
    return compare(f"gradient loop written in a cell, {known} length", [best], "`go build`")


def long_session(cells: int, sample: int) -> tuple[Row, str]:
    def new_cell(client: Client) -> float:
        return client.run(SMALL_CELL.format(name=fresh_name())).seconds

    def begin(client: Client) -> None:
        client.run("total := 0.0")
        for _ in range(10 - sample // 2):
            new_cell(client)

    with Client("inexact") as old, Client("inexact") as young:
        begin(old)
        before = old.memory()
        for _ in range(cells - 10):
            new_cell(old)
        growth = (old.memory() - before) / (cells - 10)
        begin(young)
        pairs = [(new_cell(old), new_cell(young)) for _ in range(sample)]
    memory = (
        f"Over those {cells} cells, the kernel and its worker grew by {growth / 1e6:.2f} MB of resident memory a cell."
    )
    return compare(f"{cells}th new cell", pairs, "the 10th", "1 each"), memory


def run(scratch: Path, quick: bool) -> str:
    rounds = 3 if quick else 9
    with installed(scratch):
        rows = list(repeated_cells(rounds))
        rows += [solve_and_plot(scratch, rounds), run_all_again(rounds), first_result(rounds)]
        rows += [gradient_loop(scratch, rounds, 1000 if quick else 20_000, length) for length in ("var", "const")]
        redraw = slider(rounds)
        note("running a long session")
        row, memory = long_session(20 if quick else 500, 3 if quick else 11)
    return (
        table(["Case", "inexact", "Builds", "Peer", "Peer's time", "Ratio"], [*rows, row]) + f"\n\n{memory}\n{redraw}"
    )
