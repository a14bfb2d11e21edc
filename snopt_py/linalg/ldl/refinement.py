"""Iterative refinement by the generalized conjugate residual method (Eisenstat, Elman and Schultz 1983).

It solves K x = b, given the factors of a nearby matrix M and a diagonal W of weights. From x = inv(M) b
and r = W (b - K x), each step of GCR takes

    p = inv(M) inv(W) r,      q = W K p,

makes q orthonormal to the earlier q by modified Gram-Schmidt, with the same operations on p, and sets

    x <- x + (r'q) p,      r <- r - (r'q) q.

Invariants: q = W K p for every stored pair, and x minimizes |r| over the span of the directions so far.
In exact arithmetic the iterates are therefore those of GMRES preconditioned on the right, unless a step
makes no progress. GCR stores twice as many vectors, but has x at every step and no Hessenberg matrix.
"""

from collections.abc import Callable
from math import sqrt

import numpy as np

from snopt_py.linalg.sparse.arrays import Reals

Operator = Callable[[Reals], Reals]

# The refinement takes at most this many steps, and is never restarted.
MOST_STEPS = 25
# It gives up when this many steps in a row have failed to halve the residual.
STALL_STEPS = 8


def refined_solution(
    multiply: Operator,
    solve: Operator,
    right_side: Reals,
    weights: Reals,
    tolerance: float,
    guess: Reals | None = None,
) -> tuple[Reals, float]:
    """Return x and |r| / |W b|. `multiply` applies K, and `solve` applies inv(M)."""
    x, size = solve(right_side) if guess is None else guess, _norm(weights * right_side) + 1e-300
    residual = weights * (right_side - multiply(x))
    errors, steps = [_norm(residual) / size], list[tuple[Reals, Reals]]()
    while errors[-1] > tolerance and len(steps) < MOST_STEPS:
        step = solve(residual / weights)
        image = weights * multiply(step)
        for earlier_step, earlier_image in steps:
            coefficient = image @ earlier_image
            step, image = step - coefficient * earlier_step, image - coefficient * earlier_image
        if not 0 < (length := _norm(image)) < np.inf:
            break
        steps.append((step := step / length, image := image / length))
        coefficient = residual @ image
        x, residual = x + coefficient * step, residual - coefficient * image
        errors.append(_norm(residual) / size)
        if len(errors) > STALL_STEPS and errors[-1] > 0.5 * errors[-1 - STALL_STEPS]:
            break
    return x, errors[-1]


def _norm(vector: Reals) -> float:
    return sqrt(vector @ vector)
