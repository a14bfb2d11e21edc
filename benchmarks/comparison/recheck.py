"""Judging answers by the model's data alone. snopt-py and its peers pass the same tests."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from comparison.model import Answer, Model, Values, Vector
from comparison.mps_model import MpsModel

VIOLATION, GAP, OBJECTIVE = 1e-5, 1e-4, 1e-6  # the relative errors that a solution may have
# Each entry of a proof may be off by the first share of itself, plus the second share of the largest.
OWN_ERROR, ROUNDING = 1e-7, 1e-12


class Check(NamedTuple):
    """The verdict is `solved`, `failed` if the solver claims nothing, or `rejected` if its claim fails."""

    verdict: str
    violation: float = np.nan
    gap: float = np.nan


def judge(model: Model, answers: Sequence[Answer]) -> list[Check]:
    """One solver's proof that there is no solution also confirms another's claim that comes without one."""
    proved = {answer.status for answer in answers if _has_proof(model, answer)}
    checks = []
    for answer in answers:
        if answer.status == "optimal":
            checks.append(_check_solution(model, answer))
        elif answer.status in ("infeasible", "unbounded") and isinstance(model, MpsModel):
            checks.append(Check("solved" if answer.status in proved else "rejected"))
        else:  # For a nonlinear problem those two statuses are local, so they solve nothing.
            checks.append(Check("failed"))
    return checks


def _check_solution(model: Model, answer: Answer) -> Check:
    x, y = answer.x, answer.row_dual
    objective, gradient, rows, jacobian = at_x = model.evaluate(x)
    multipliers = model.sense * np.concatenate([gradient - jacobian.T @ y, y])
    # A positive multiplier needs its variable on the lower bound, and a negative one on the upper.
    lower, upper = _bounds(model)
    values = np.concatenate([x, rows])
    distances = np.where(multipliers > 0, values - lower, upper - values).clip(0, 1)
    size = np.concatenate([[1], gradient, y, abs(jacobian).T @ abs(y)])
    gap = float(np.max(abs(multipliers) * distances) / np.max(abs(size)))
    violation = _violation(model, x, at_x)
    is_consistent = abs(answer.objective - objective) <= OBJECTIVE * (1 + abs(objective))
    passes = violation <= VIOLATION and gap <= GAP and is_consistent
    return Check("solved" if passes else "rejected", violation, gap)


def _bounds(model: Model) -> tuple[Vector, Vector]:
    return np.concatenate([model.lower, model.row_lower]), np.concatenate([model.upper, model.row_upper])


def _violation(model: Model, x: Vector, at_x: Values) -> float:
    _, _, rows, jacobian = at_x
    lower, upper = _bounds(model)
    values = np.concatenate([x, rows])
    sizes = np.concatenate([abs(x), np.fmax(abs(rows), abs(jacobian) @ abs(x))])
    return float(np.max(np.maximum(lower - values, values - upper) / np.maximum(sizes, 1), initial=0))


def _has_proof(model: Model, answer: Answer) -> bool:
    if not isinstance(model, MpsModel):
        return False
    if answer.status == "infeasible":
        lower, upper = _bounds(model)
        signed = [answer.row_dual, -answer.row_dual] if answer.row_dual.size else []
        return bool(np.any(lower > upper)) or any(_proves_infeasible(model, y) for y in signed)
    return answer.status == "unbounded" and answer.ray.size > 0 and _proves_unbounded(model, answer)


def _without_noise(vector: Vector) -> Vector:
    return np.where(abs(vector) <= ROUNDING * np.max(abs(vector), initial=0), 0, vector)


def _product(matrix: sp.sparray | Vector, vector: Vector) -> Vector:
    """A sum counts as zero if the errors in the vector could explain it."""
    sums, errors = matrix @ vector, OWN_ERROR * abs(vector) + ROUNDING * np.max(abs(vector), initial=0)
    return np.where(abs(sums) <= abs(matrix) @ errors, 0, sums)


def _proves_infeasible(model: MpsModel, y: Vector) -> bool:
    """No point is feasible if y'(s - Ax) is positive for all x and s within their bounds (Farkas)."""
    slopes = np.concatenate([-_product(model.matrix.T, y), _without_noise(y)])
    lower, upper = _bounds(model)
    least = slopes * np.where(slopes > 0, lower, np.where(slopes < 0, upper, 0))
    return bool(least.sum() > ROUNDING * abs(least).sum())


def _proves_unbounded(model: MpsModel, answer: Answer) -> bool:
    """From a feasible point, the ray must lead downhill, have no curvature against it and meet no bound."""
    ray = _without_noise(answer.ray)
    rates = np.concatenate([ray, _product(model.matrix, ray)])
    lower, upper = _bounds(model)
    is_blocked = np.any((rates > 0) & (upper < np.inf) | (rates < 0) & (lower > -np.inf))
    curvature = model.sense * _product(ray, _product(model.hessian, ray))
    at_x = model.evaluate(answer.x)
    slope = model.sense * at_x.gradient @ ray
    falls = curvature < 0 or (curvature == 0 and slope < 0)
    return bool(falls and not is_blocked and _violation(model, answer.x, at_x) <= VIOLATION)
