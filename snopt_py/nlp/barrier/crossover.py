"""From the barrier method's last point to a working set.

A bound is active if its slack is smaller than its dual. The variables go onto their active bounds, and the
other rows lose their multipliers, unless that would spoil a point that passes the tests.
"""

from contextlib import suppress

import numpy as np

from snopt_py.model.errors import Undefined
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC, Start
from snopt_py.nlp.barrier.iteration import Barrier
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.proximal_point import satisfies_linear_rows


def interior_start(barrier: Barrier) -> Start:
    """Return the present point, with only its fixed variables on their bounds."""
    state = np.where(barrier.conditions.lower == barrier.conditions.upper, AT_LOWER, SUPERBASIC).astype(
        np.intc
    )
    return Start(state, barrier.point.values, False, barrier.multipliers)


def cross_over(barrier: Barrier) -> tuple[Point, Start]:
    """The barrier method must have converged."""
    form, conditions, point = barrier.main.form, barrier.conditions, barrier.point
    (trial, _, _, dual), start, n = barrier.main.iterate, interior_start(barrier), len(point.x)
    variable = np.append(np.arange(n), n + form.row)[form.vectors.variable]
    is_lower = np.asarray(form.vectors.sign) > 0
    bound = np.where(is_lower, conditions.lower[variable], conditions.upper[variable])
    # Where the slack and the dual both tend to zero, the variable is left where it is.
    is_near = np.abs(start.value[variable] - bound) <= barrier.tolerances.linear * np.maximum(
        np.abs(bound), 1
    )
    is_active = (trial.slack < dual) & is_near
    start.state[variable[is_active]] = np.where(is_lower[is_active], AT_LOWER, AT_UPPER)

    values = start.value.copy()
    values[variable[is_active]] = bound[is_active]
    x, exact = values[:n], barrier.multipliers * (start.state[n:] != SUPERBASIC)
    candidates = [point]
    if (x != point.x).any() and satisfies_linear_rows(form.evaluator.problem, x, barrier.tolerances.linear):
        with suppress(Undefined):
            candidates.insert(0, form.evaluator.at(x))
    for candidate in candidates:
        for multipliers in exact, barrier.multipliers:
            errors = conditions.measure(candidate, multipliers, 0.0)
            if errors.is_feasible and errors.is_optimal:
                return candidate, Start(start.state, candidate.values, False, multipliers)
    return point, start
