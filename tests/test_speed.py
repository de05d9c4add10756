"""Cells run the vector kernels, and the benchmarks still run and agree with their peers."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from driver import ROOT


def test_cells_run_the_best_kernels(kernel):
    cpuinfo = Path("/proc/cpuinfo")
    if not cpuinfo.exists():
        pytest.skip("the processor's flags are read from /proc")
    flags = set(cpuinfo.read_text().split())
    best = "plain Go" if not {"avx2", "fma"} <= flags else "AVX-512" if "avx512f" in flags else "AVX2"
    assert kernel.ok("fmt.Print(linop.Kernels())").stdout == best


# Between them these reach every kernel, and the threads. The cell checks them by plain loops.
EVERY_KERNEL = """
const n = 603
entry := func(i, j int) float64 { return math.Cos(float64(i*j + i + j)) }
x, labels, dense := make([]float64, n), make([]float64, n), mat.NewDense(n, n, nil)
var entries []linop.Entry
for i := range n {
    x[i], labels[i] = math.Sin(float64(i))/9, float64(1 - 2*(i%2))
    for j := range n {
        dense.Set(i, j, entry(i, j))
        entries = append(entries, linop.Entry{Row: i, Col: j, Value: entry(i, j)})
    }
}
want, got := make([]float64, n), make([]float64, n)
for i := range n {
    slope := -labels[i] / (1 + math.Exp(labels[i]*floats.Dot(dense.RawRowView(i), x)))
    floats.AddScaled(want, slope, dense.RawRowView(i))
}
symmetric, sparse := must(linop.NewSymmetric(n, entry)), must(linop.NewCSRFromEntries(n, n, entries))
for _, a := range []linop.Matrix{dense, symmetric, sparse} {
    problems.Logistic(a, labels).ValueGrad(got, x)
    fmt.Println(floats.EqualApprox(got, want, 1e-11))
}
f := problems.Nesterov(n, 1)
must(oracles.AbsoluteNoise(f, 0.5, oracles.Sphere(1)).Open())(ctx, got, inexact.Request{X: x})
f.ValueGrad(want, x)
fmt.Printf("%.12f\\n", floats.Distance(got, want, 2))
"""


def test_kernels_are_right_inside_a_plugin(kernel):
    assert kernel.ok(EVERY_KERNEL).stdout.split() == ["true", "true", "true", "0.500000000000"]


def test_solver_benchmarks_run():
    command = [ROOT / "bench" / "run.sh", "--quick", "solvers", "scaling"]
    output = subprocess.check_output(command, env=os.environ | {"PYTHON": sys.executable}, text=True)
    assert output.count("| SESOP step") == 2
    assert output.count("| logistic gradient") == 4
