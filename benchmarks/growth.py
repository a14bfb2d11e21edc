"""Measure how the time of an iteration and the memory grow with the nonzeros.

python benchmarks/growth.py [VARIABLES]
"""

import re
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import snopt_py

PRODUCTS, MACHINES = 10, 4
SIMPLEX = "LP method Dual"  # By default the larger LP changes methods, so its iterations are not alike.


def staircase(variables: int) -> tuple[snopt_py.Problem, int]:
    """Production planning: in each period, products are made on shared machines, and sold or stored."""
    rng, periods = np.random.default_rng(0), variables // (3 * PRODUCTS) + 1
    size, unit = periods * PRODUCTS, sp.eye_array(periods * PRODUCTS)
    hours = rng.uniform(0.5, 2, (MACHINES, PRODUCTS)) * (rng.random((MACHINES, PRODUCTS)) < 0.6)
    kept = 0.98 * sp.eye_array(size, k=-PRODUCTS)
    matrix = sp.block_array([[unit, -unit, kept - unit], [sp.kron(sp.eye_array(periods), hours), None, None]])
    problem = snopt_py.Problem(
        cost=np.concatenate([rng.uniform(1, 3, size), -rng.uniform(2, 6, size), np.full(size, 0.1)]),
        matrix=matrix,
        row_lower=np.append(np.zeros(size), np.full(periods * MACHINES, -np.inf)),
        row_upper=np.append(np.zeros(size), rng.uniform(20, 40, periods * MACHINES)),
        upper=np.concatenate([np.full(size, np.inf), rng.uniform(0, 12, size), np.full(size, 20.0)]),
    )
    return problem, problem.matrix.nnz


def control(variables: int) -> tuple[snopt_py.Problem, int]:
    """A pendulum with a bounded torque follows a swing. The columns are angles, speeds and torques."""
    steps, h = variables // 3 + 1, 0.05
    unit, earlier = sp.eye_array(steps), sp.eye_array(steps, k=-1)
    matrix = sp.block_array([[unit - earlier, -h * unit, None], [None, unit - 0.99 * earlier, -h * unit]])
    target = np.append(np.sin(0.3 * h * np.arange(steps)), np.zeros(2 * steps))
    weights, shape = h * np.repeat([1.0, 0.1, 0.1], steps), (steps, 3 * steps)

    def hessian(x: np.ndarray, y: np.ndarray, weight: float) -> sp.dia_array:
        return sp.diags_array(weight * weights + np.append(h * y * np.sin(x[:steps]), np.zeros(2 * steps)))

    problem = snopt_py.Problem(
        x0=np.zeros(3 * steps),
        objective=lambda x: (0.5 * weights @ (x - target) ** 2, weights * (x - target)),
        constraints=lambda x: (h * np.sin(x[:steps]), sp.diags_array(h * np.cos(x[:steps]), shape=shape)),
        lagrangian_hessian=hessian,
        nonlinear_rows=steps + np.arange(steps),
        jacobian_pattern=sp.eye_array(*shape),
        matrix=matrix,
        row_lower=0,
        row_upper=0,
        lower=np.repeat([-np.inf, -np.inf, -0.6], steps),
        upper=np.repeat([np.inf, np.inf, 0.6], steps),
    )
    return problem, problem.matrix.nnz + steps


def grid(variables: int) -> tuple[snopt_py.Problem, int]:
    """Heating a plate towards a profile: -Laplacian(u) + u^3 = f on a square, with the source f bounded."""
    side = round((variables / 2) ** 0.5)
    size, h, unit = side * side, 1 / (side + 1), sp.eye_array(side)
    line = 2 * unit - sp.eye_array(side, k=1) - sp.eye_array(side, k=-1)
    matrix = sp.hstack([sp.kron(line, unit) + sp.kron(unit, line), -h * h * sp.eye_array(size)])
    wave = np.sin(np.pi * h * np.arange(1, side + 1))
    target, weights = np.append(np.outer(wave, wave), np.zeros(size)), np.repeat([1.0, 1e-4], size)

    def constraints(x: np.ndarray) -> tuple[np.ndarray, sp.dia_array]:
        return h * h * x[:size] ** 3, sp.diags_array(3 * h * h * x[:size] ** 2, shape=(size, 2 * size))

    def hessian(x: np.ndarray, y: np.ndarray, weight: float) -> sp.dia_array:
        return sp.diags_array(weight * weights - np.append(6 * h * h * y * x[:size], np.zeros(size)))

    problem = snopt_py.Problem(
        x0=np.zeros(2 * size),
        objective=lambda x: (0.5 * weights @ (x - target) ** 2, weights * (x - target)),
        constraints=constraints,
        lagrangian_hessian=hessian,
        jacobian_pattern=sp.eye_array(size, 2 * size),
        matrix=matrix,
        row_lower=0,
        row_upper=0,
        lower=np.repeat([-np.inf, 0.0], size),
        upper=np.repeat([np.inf, 15.0], size),
    )
    return problem, problem.matrix.nnz + size


def factor_nonzeros(problem: snopt_py.Problem) -> int:
    """Return the size of the KKT factors that a run logs at its start, or 0 if it has none."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        snopt_py.solve(problem, options={"Summary file": log, "Iterations limit": 1})
        found = re.search(r"KKT factor has (\d+)", log.read_text())
    return int(found[1]) if found else 0


def iteration_seconds(problem: snopt_py.Problem, options: str) -> float:
    """Return the median time from one major iteration to the next. An LP has none, so it gives its mean."""
    times: list[float] = []
    result = snopt_py.solve(problem, options=options, callback=lambda _: times.append(time.perf_counter()))
    return float(np.median(np.diff(times))) if times else result.seconds["solve"] / result.iterations


def measure(generate: Callable[[int], tuple[snopt_py.Problem, int]], variables: int) -> None:
    """Memory is the peak of what a solve allocates. Tracing it takes time, so that is a run of its own."""
    problem, nonzeros = generate(variables)
    options = "" if problem.objective else SIMPLEX
    runs = (snopt_py.solve(problem, options=options) for _ in range(3))
    result = min(runs, key=lambda run: run.seconds["solve"])
    tracemalloc.start()
    snopt_py.solve(problem, options=options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    seconds, each = result.seconds["solve"], min(iteration_seconds(problem, options) for _ in range(3))
    print(
        f"{generate.__name__:10}{len(problem.cost):10}{nonzeros:10}{factor_nonzeros(problem):10}{result.status:>10}{result.iterations:11}"
        f"{seconds:9.2f}{1e3 * each:14.4f}{peak / 1e6:8.1f}"
    )


if __name__ == "__main__":
    larger = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    print("problem    variables  nonzeros   factors    status iterations  seconds  ms/iteration      MB")
    for generator in staircase, control, grid:
        for count in larger // 10, larger:
            measure(generator, count)
