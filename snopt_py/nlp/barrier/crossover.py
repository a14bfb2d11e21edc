"""From the barrier method's last point to a working set.

A bound is active if its slack is smaller than its dual, and is tiny. The variables go onto their active
bounds, and the other rows lose their multipliers. If some slack and its dual are both not yet tiny, a whole
Newton step with mu = 0 comes first. Whatever would spoil a point that passes the tests is left undone.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC, Start
from snopt_py.nlp.barrier.iteration import Barrier
from snopt_py.nlp.functions.point import Point


def interior_start(barrier: Barrier) -> Start:
    """Return the present point, with only its fixed variables on their bounds."""
    return Start(_fixed_states(barrier), barrier.point.values, False, barrier.multipliers)


def cross_over(barrier: Barrier) -> tuple[Point, Start]:
    """The barrier method must have converged."""
    for point, state, multipliers in _candidates(barrier):
        for tried in multipliers * (state[len(point.x) :] != SUPERBASIC), multipliers:
            errors = barrier.conditions.measure(point, tried, 0.0)
            if errors.pass_both_tests:
                return point, Start(state, point.values, False, tried)
    return barrier.point, interior_start(barrier)


def _candidates(barrier: Barrier) -> Iterator[tuple[Point, Integers, Vector]]:
    """Yield points with their states and multipliers, the most exact first."""
    path, tolerance = barrier.main, barrier.tolerances.linear
    form, (trial, point, multipliers, dual) = path.form, path.iterate
    estimates = [(trial.value, multipliers, dual)]
    if (np.minimum(trial.slack, dual / form.weight) > tolerance).any() and (step := path.affine_step()):
        value = form.vectors.move(trial.value, step.value, 1.0)
        estimates.insert(0, (value, multipliers + step.multipliers, dual + step.dual))
    for value, scaled_multipliers, duals in estimates:
        state, x = _on_active_bounds(barrier, value, duals)
        if form.may_evaluate_at(x) and (x != point.x).any():
            with suppress(Undefined):
                yield form.evaluator.at(x), state, form.row_scale * scaled_multipliers / form.weight
    yield point, state, barrier.multipliers


def _on_active_bounds(barrier: Barrier, value: Vector, dual: Vector) -> tuple[Integers, Vector]:
    """Return the states and the user's x, for these variables and duals of the standard form."""
    form, conditions, n = barrier.main.form, barrier.conditions, len(barrier.point.x)
    vectors, unit = form.vectors, np.append(form.unit, 1 / form.row_scale[form.row])
    own, is_lower = np.asarray(vectors.variable), np.asarray(vectors.sign) > 0
    variable = np.concatenate([np.arange(n), n + form.row]).astype(np.intp)[own]
    bound = np.where(is_lower, conditions.lower[variable], conditions.upper[variable])
    slack = np.abs(value[own] - vectors.bound)
    is_active = (slack < dual) & (
        slack * unit[own] <= barrier.tolerances.linear * np.maximum(np.abs(bound), 1)
    )
    state, values = _fixed_states(barrier), np.append(form.unit * value[:n], barrier.point.activity)
    state[variable[is_active]] = np.where(is_lower[is_active], AT_LOWER, AT_UPPER)
    values[variable[is_active]] = bound[is_active]
    return state, values[:n]


def _fixed_states(barrier: Barrier) -> Integers:
    is_fixed = barrier.conditions.lower == barrier.conditions.upper
    return np.where(is_fixed, AT_LOWER, SUPERBASIC).astype(np.intc)
