"""The methods in NumPy and SciPy, written for speed: BLAS in place, one triangle, no temporaries.

They compute only what the next step needs. The library also computes the value, checks the
answer, and follows the theorem's bound.
"""

from collections.abc import Callable
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.blas import daxpy, ddot, dscal, dsymv
from scipy.linalg.lapack import dposv

Vector = NDArray[np.float64]
# Takes a number of steps with noise of some length, and returns the last value.
Run = Callable[[int, float], float]
# Overwrites g with grad f(x) + scale g.
Gradient = Callable[[Vector, float, Vector], object]


def quadratic(a: Vector, b: Vector) -> Gradient:
    columns, n = np.asfortranarray(a), len(b)

    def gradient(g: Vector, scale: float, x: Vector) -> None:
        # Arguments by position are parsed faster. The lower triangle is the faster of the two.
        dsymv(1.0, columns, x, scale, g, 0, 1, 0, 1, 1, 1)
        daxpy(b, g, n, -1.0)

    return gradient


def nesterov(n: int) -> Gradient:
    def gradient(g: Vector, scale: float, x: Vector) -> None:
        dscal(scale, g)
        daxpy(x, g, n, 0.5)
        daxpy(x, g, n - 1, -0.25, 1, 1, 0, 1)
        daxpy(x, g, n - 1, -0.25, 0, 1, 1, 1)
        g[0] -= 0.25

    return gradient


def value_of(gradient: Gradient, x: Vector) -> float:
    """Returns the value of a quadratic that is 0 at the origin."""
    mean = np.zeros_like(x)
    gradient(mean, 0.0, x / 2)
    return float(mean @ x)


def stm(gradient: Gradient, n: int, smoothness: float) -> Run:
    def run(count: int, noise: float) -> float:
        normal = np.random.Generator(np.random.SFC64(1)).standard_normal
        x, z, g = np.zeros(n), np.zeros(n), np.zeros(n)
        b, t = 2 * smoothness, 1.0
        for _ in range(count):
            dscal(1 - t, x)
            daxpy(z, x, n, t)
            normal(out=g)
            gradient(g, noise / sqrt(ddot(g, g)), x)
            daxpy(g, z, n, -t / b)
            daxpy(g, x, n, -t * t / b)
            c = b / (2 * smoothness)
            t = 2 * c / (c + sqrt(c * c + 4 * c))
            b *= 1 - t
        return value_of(gradient, x)

    return run


def sesop(a: Vector, b: Vector) -> Run:
    """One product a step: those with the other two directions are kept by recurrence."""
    columns, n = np.asfortranarray(a), len(b)

    def run(count: int, noise: float) -> float:
        normal = np.random.Generator(np.random.SFC64(1)).standard_normal
        rows = np.zeros((7, n))
        g, x, s, hg, hx, hs, grad = rows
        directions, images, images_and_grad = rows[:3], rows[3:6], rows[3:].T
        grad -= b
        w, move = 0.0, np.zeros(n)
        for k in range(count):
            normal(out=g)
            dscal(noise / sqrt(ddot(g, g)), g)
            daxpy(grad, g)
            dsymv(1.0, columns, g, 0.0, hg, 0, 1, 0, 1, 1, 1)
            w = 0.5 + sqrt(0.25 + w * w)
            daxpy(g, s, n, w)
            daxpy(hg, hs, n, w)
            system = np.dot(directions, images_and_grad)
            _, t, failed = dposv(system[:, :3], system[:, 3])
            if failed or k < 2:
                t = np.linalg.lstsq(system[:, :3], system[:, 3], rcond=1e-13)[0]
            daxpy(np.dot(t, directions, move), x, n, -1.0)
            daxpy(np.dot(t, images, move), hx, n, -1.0)
            np.subtract(hx, b, grad)
        return value_of(quadratic(a, b), x)

    return run


def logistic(a: Any, labels: Vector) -> Run:
    """Returns the value plus the norm of the gradient, as bench/step does."""
    x, transposed = np.cos(np.arange(a.shape[1])) / 10, a.T
    minus_labels, e, work = -labels, np.empty_like(labels), np.empty_like(labels)

    def run(count: int, _: float) -> float:
        for _ in range(count):
            z = a @ x
            z *= minus_labels
            np.exp(np.minimum(z, 700, out=e), out=e)
            value = np.log(np.add(e, 1, out=work), out=z).sum()
            np.divide(e, work, out=work)
            grad = transposed @ np.multiply(work, minus_labels, out=work)
        return float(value + np.linalg.norm(grad))

    return run
