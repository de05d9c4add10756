"""Runs the benchmarks, and prints their tables as Markdown. Start it through run.sh."""

import argparse
import importlib
import os
import platform
import re
import subprocess
import tempfile
from importlib.metadata import version
from pathlib import Path

from harness import ROOT, note

# Each is a module here, whose run(scratch, quick) returns Markdown.
SECTIONS = ["solvers", "scaling", "cells", "sweeps", "readers"]
PAGE = ROOT / "docs" / "performance.md"


def processor() -> str:
    if platform.system() == "Darwin":
        return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True).strip()
    info = dict(re.findall(r"^(.+?)\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE))
    if "model name" not in info:
        return platform.machine()
    return f"{info['model name']} (family {info.get('cpu family')}, model {info.get('model')})"


def machine() -> str:
    go = subprocess.check_output(["go", "env", "GOVERSION"], text=True, cwd=ROOT).strip()
    return (
        f"{processor()}, {os.cpu_count()} cores, {platform.system()}; {go}, "
        f"Python {platform.python_version()}, NumPy {version('numpy')}, SciPy {version('scipy')}. "
        f"Load average at the start: {os.getloadavg()[0]:.1f}."
    )


def update_page(name: str, text: str) -> None:
    """Replaces what stands between the section's two markers."""
    start, end = f"<!-- bench:{name} -->", "<!-- /bench -->"
    before, found, rest = PAGE.read_text().partition(start)
    _, closed, after = rest.partition(end)
    if not found or not closed:
        raise SystemExit(f"{PAGE} has no {start} ... {end}")
    PAGE.write_text(f"{before}{start}\n{text}\n{end}{after}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run.sh", description="Measures inexact beside its peers.")
    parser.add_argument("sections", nargs="*", metavar="section", help=f"any of {', '.join(SECTIONS)}; all by default")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="only check that everything runs, on small sizes")
    mode.add_argument("--update", action="store_true", help="also write the tables into docs/performance.md")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no section {', '.join(sorted(unknown))}; there are {', '.join(SECTIONS)}")

    def publish(name: str, text: str) -> None:
        print(f"## {name.capitalize()}\n\n{text}\n", flush=True)
        if args.update:
            update_page(name, text)

    publish("machine", machine())
    with tempfile.TemporaryDirectory(prefix="inexact-bench-") as scratch:
        for name in args.sections or SECTIONS:
            note(f"measuring {name}")
            publish(name, importlib.import_module(name).run(Path(scratch), args.quick).strip())


if __name__ == "__main__":
    main()
