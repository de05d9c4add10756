"""Each solver case at ten times its size."""

from dataclasses import replace
from pathlib import Path

from cases import Case, stepper, targets
from harness import duration, go_build, note, table

LARGEST_FILE = 2000  # variables; STM gets a larger quadratic from a formula
STREAM_COLUMNS = 512


def tenfold(case: Case) -> Case:
    if case.method == "gradient":
        return replace(case, rows=10 * case.rows)
    n = 10 * case.cols
    huge = (case.method, case.problem) == ("stm", "quadratic") and n > LARGEST_FILE
    return Case(case.method, "huge" if huge else case.problem, n, n)


def seconds(binary: Path, case: Case, quick: bool) -> float:
    with stepper(binary, case, case.data()) as ours:
        # Starting and ending a run costs three products.
        count = max(ours.count_for(0.002 if quick else 0.05), 4 if case.method == "gradient" else 30)
        return min(ours.run(count).seconds for _ in range(1 if quick else 3 if case.entries > 1e8 else 6)) / count


def reading(case: Case) -> Case:
    """Returns the case that only reads as many bytes."""
    words = case.entries * (1.5 if case.problem == "sparse" else 1)
    return Case("gradient", "stream", max(1, round(words / STREAM_COLUMNS)), STREAM_COLUMNS)


def run(scratch: Path, quick: bool) -> str:
    binary, rows = go_build("bench/step", scratch), []
    for case in targets(quick):
        large = tenfold(case)
        note(f"  {large}")
        before, after = seconds(binary, case, quick), seconds(binary, large, quick)
        read = "" if case.problem == "nesterov" else duration(seconds(binary, reading(large), quick))
        work = large.entries / case.entries
        rows.append([str(large), duration(after), f"{work:.0f}×", f"{after / before:.1f}×", read])
    return table(["Case", "inexact", "Work grew", "Time grew", "Reading its matrix once"], rows)
