"""One grid of runs on one worker and on two."""

import re
import subprocess
from pathlib import Path

from harness import ROOT, duration, table


def run(scratch: Path, quick: bool) -> str:
    binary = scratch / "sweep.test"
    subprocess.run(["go", "test", "-c", "-o", binary, "./lib/inexact/sweep"], cwd=ROOT, check=True)
    command = [str(binary), "-test.run=^$", "-test.bench=Workers", "-test.benchtime=1x"]
    output = "".join(subprocess.check_output(command, text=True) for _ in range(1 if quick else 9))
    one, two = (min(map(float, re.findall(rf"Workers/{n}\S*\s+1\s+(\d+) ns/op", output))) / 1e9 for n in (1, 2))
    return table(
        ["Case", "One worker", "Two workers", "Speed-up", "Target"],
        [["48 runs of 2000 calls, Nesterov, n = 1000", duration(one), duration(two), f"{one / two:.2f}×", "1.7×"]],
    )
