"""The library as it behaves in cells."""

import re


def test_a_panic_in_an_objective_is_traced_to_its_line(kernel):
    kernel.ok("f := inexact.Func{N: 2, L: 1, Eval: func(g, x []float64) float64 {\n\tg[5] = 1\n\treturn 0\n}}")
    error = kernel.run(
        "inexact.Solve(ctx, inexact.Problem{Oracle: oracles.Exact(f)}, methods.STM{}, inexact.Options{})"
    ).error
    assert re.search(r"(?s)index out of range.*In\[\d+\]:2:\d.*g\[5\] = 1.*In\[\d+\]:1:1", error), error
    assert error.count("inexact.Solve(ctx") == 1, error
