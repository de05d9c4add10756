"""Steps and gradients, beside the same in NumPy and SciPy."""

import math
import os
import time
from pathlib import Path
from typing import Any

import peers
from cases import NOISE, Case, Stepper, stepper, targets
from harness import duration, go_build, note, table
from threadpoolctl import threadpool_info, threadpool_limits

# Each side runs untimed first: a core that has slept is slow at first, and OpenBLAS's threads keep
# one busy for a tenth of a second after their last task.
WARM_UP_ROUNDS = 4


def peer_of(case: Case, data: tuple[Any, Any], smoothness: float) -> peers.Run:
    if case.method == "gradient":
        return peers.logistic(*data)
    if case.method == "sesop":
        return peers.sesop(*data)
    gradient = peers.nesterov(case.cols) if case.problem == "nesterov" else peers.quadratic(*data)
    return peers.stm(gradient, case.cols, smoothness)


def check_agreement(case: Case, ours: Stepper, peer: peers.Run) -> None:
    got, want = ours.run(8, 0.0).value, peer(8, 0.0)
    if not math.isclose(got, want, rel_tol=1e-8):
        raise SystemExit(f"{case}: without noise the library gives {got}, and its peer {want}")


def compare(ours: Stepper, peer: peers.Run, quick: bool) -> tuple[float, dict[int, float], float]:
    """Returns our least time for a step, the peer's for each number of threads, and our allocations a step."""
    count = ours.count_for(0.002 if quick else 0.04)
    best, theirs = math.inf, dict.fromkeys(sorted({1, 2, os.cpu_count() or 1}), math.inf)
    for _ in range(1 if quick else 8):
        ours.run(WARM_UP_ROUNDS * count)
        best = min(best, ours.run(count).seconds / count)
        for threads in theirs:
            with threadpool_limits(threads):
                peer(count // 2, NOISE)
                began = time.perf_counter()
                peer(count, NOISE)
                theirs[threads] = min(theirs[threads], (time.perf_counter() - began) / count)
    short, long = (min(ours.run(steps).allocations for _ in range(3)) for steps in (count, 2 * count))
    return best, theirs, max(0, long - short) / count


def run(scratch: Path, quick: bool) -> str:
    binary, rows = go_build("bench/step", scratch), []
    for case, target in targets(quick).items():
        note(f"  {case}")
        data = case.data()
        with stepper(binary, case, data) as ours:
            peer = peer_of(case, data, ours.smoothness)
            check_agreement(case, ours, peer)
            best, theirs, allocations = compare(ours, peer, quick)
        threads = min(theirs, key=theirs.__getitem__)
        ratio = theirs[threads] / best
        verdict = f"{target:g}×, {'met' if ratio >= target else 'missed'}"
        numpy = f"{duration(theirs[threads])} ({threads})"
        rows.append([str(case), duration(best), numpy, f"{ratio:.2f}×", verdict, f"{allocations:.1f}"])
    blas = {f"OpenBLAS {p['version']} ({p['architecture']})" for p in threadpool_info() if "architecture" in p}
    header = ["Case", "inexact", "NumPy (threads)", "Faster by", "Target", "Allocations"]
    return f"{table(header, rows)}\n\nThe peer ran on {' and '.join(sorted(blas)) or 'the BLAS of the system'}."
