"""Steps and gradients, beside the same in NumPy and SciPy."""

import math
import os
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import peers
from cases import NOISE, Case, Stepper, stepper, targets
from harness import duration, go_build, note, table
from threadpoolctl import threadpool_info, threadpool_limits

# Each side runs untimed first: a core that has slept is slow at first, and OpenBLAS's threads keep
# one busy for a tenth of a second after their last task.
WARM_UP_ROUNDS = 4
ROUNDS = 12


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


class Contest:
    """Keeps our least time for a step of one case, and the peer's for each number of threads."""

    def __init__(self, ours: Stepper, peer: peers.Run, quick: bool) -> None:
        self.ours, self.peer, self.count = ours, peer, ours.count_for(0.002 if quick else 0.04)
        self.best, self.theirs = math.inf, dict.fromkeys(sorted({1, 2, os.cpu_count() or 1}), math.inf)

    def play_round(self) -> None:
        self.ours.run(WARM_UP_ROUNDS * self.count)
        self.best = min(self.best, self.ours.run(self.count).seconds / self.count)
        for threads in self.theirs:
            with threadpool_limits(threads):
                self.peer(self.count // 2, NOISE)
                began = time.perf_counter()
                self.peer(self.count, NOISE)
                self.theirs[threads] = min(self.theirs[threads], (time.perf_counter() - began) / self.count)

    def row(self, target: float) -> list[str]:
        short, long = (min(self.ours.run(k * self.count).allocations for _ in range(3)) for k in (1, 2))
        threads = min(self.theirs, key=self.theirs.__getitem__)
        ratio = self.theirs[threads] / self.best
        verdict = f"{target:g}×, {'met' if ratio >= target else 'missed'}"
        numpy = f"{duration(self.theirs[threads])} ({threads})"
        return [duration(self.best), numpy, f"{ratio:.2f}×", verdict, f"{max(0, long - short) / self.count:.1f}"]


def run(scratch: Path, quick: bool) -> str:
    binary, contests = go_build("bench/step", scratch), {}
    with ExitStack() as stack:
        for case in targets(quick):
            note(f"  {case}")
            data = case.data()
            ours = stack.enter_context(stepper(binary, case, data))
            peer = peer_of(case, data, ours.smoothness)
            check_agreement(case, ours, peer)
            contests[case] = Contest(ours, peer, quick)
        # A virtual machine has slow spells of seconds, so the rounds of each case are spread over the whole run.
        for _ in range(1 if quick else ROUNDS):
            for contest in contests.values():
                contest.play_round()
        rows = [[str(case), *contests[case].row(target)] for case, target in targets(quick).items()]
    blas = {f"OpenBLAS {p['version']} ({p['architecture']})" for p in threadpool_info() if "architecture" in p}
    header = ["Case", "inexact", "NumPy (threads)", "Faster by", "Target", "Allocations"]
    return f"{table(header, rows)}\n\nThe peer ran on {' and '.join(sorted(blas)) or 'the BLAS of the system'}."
