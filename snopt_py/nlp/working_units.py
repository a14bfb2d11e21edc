"""The units in which a method works. They are the user's for as long as those suit the problem.

The methods have constants that suit values of about 1, such as the first Hessian and the tolerances of their
subproblems. So a problem whose typical sizes are far from 1 is scaled, at the start or on the way.
"""

import numpy as np
from cython.cimports.libc.math import exp2, fabs, isfinite
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import clipped, copy, fill, max_norm
from cython.cimports.snopt_py.nlp.functions.typical_sizes import fit_sizes, objective_level, span
from cython.cimports.snopt_py.qp.typical_sizes import nearest_power

from snopt_py.linalg.sparse.arrays import Reals, largest, mask, reals
from snopt_py.model.errors import Undefined
from snopt_py.nlp.functions.finite_differences import fraction_within_linear_rows
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.functions.second_derivatives import Hessians, are_taped
from snopt_py.nlp.functions.typical_sizes import Linearized
from snopt_py.nlp.functions.units import Units
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.tolerances import EXTREME

# A unit suits a size that is within so many binary places below it, and these many above it.
PLACES_BELOW = 7
COLUMN_PLACES, ROW_PLACES, OBJECTIVE_PLACES = 7, 14, 30
# A scaled objective gets a size between these, since it tends to fall.
LEAST_OBJECTIVE, LARGEST_OBJECTIVE = 16.0, 2.0**20
FLATTEST = 1e-10  # A row whose derivatives vanish keeps a unit of at least this share of its constant term.
FEW = 10  # Among more sizes than this, the least is smaller by chance, so the range reaches that much lower.
MOST_CHANGES = 8
CURVATURE_STEP = 1e-6  # A difference of gradients takes this share of a size.


class UnitChooser:
    """It keeps the evaluator's typical sizes up to date, and proposes units.

    The sizes were last fitted to `model`. `_least` has the least sizes of the rows and then the objective.
    """

    def __init__(self, hessians: Hessians, x0: Reals, may_scale: bool, linear_tolerance: float) -> None:
        self.hessians, self.evaluator, self.x0 = hessians, hessians.evaluator, x0
        self.problem, self.users = self.evaluator.original, self.evaluator.units
        self.model = Linearized(self.problem)
        self.n, self.m = self.model.n, self.model.m
        self.first_values, self.largest, self._x = work_reals(self.n), work_reals(self.n), work_reals(self.n)
        self._least, self._values = work_reals(self.m + 1), work_reals(self.m + 1)
        self.may_scale, self.changes_left = may_scale, MOST_CHANGES * may_scale
        self.linear_tolerance = linear_tolerance
        self.first_curvature = 0.0  # It is the objective's over one size, in the user's units.

    def before_evaluating(self) -> Units:
        """Return units for the linear rows. A column of which nothing is known yet keeps the user's."""
        evaluator, model, seen = self.evaluator, self.model, np.empty((1, self.n))
        for j in range(self.n):
            seen[0, j] = self.first_values[j] = self.largest[j] = fabs(self.x0[j])
        evaluator.linear_pattern.multiply(evaluator.linear_entries, self.x0, self._values)
        model.take(self.x0, self._values, reals(self.n), evaluator.linear_pattern, evaluator.linear_entries)
        typical = fit_sizes(model, seen, self.users.column)
        is_in_rows, in_rows, known = mask(self.n), work_reals(self.n, 1.0), work_reals(self.n, 1.0)
        for k in range(model.count):
            is_in_rows[model.column[k]] = True
        is_given = self.problem.column_scale is not None
        for j in range(self.n):
            in_rows[j] = typical.column[j] if is_in_rows[j] else 1.0
            known[j] = typical.column[j] if is_in_rows[j] or self.x0[j] != 0 or is_given else 1.0
        evaluator.typical = Units(as_array(in_rows), as_array(typical.row), typical.objective)
        return self._suited_units(self.users, known) if self.may_scale else self.users

    def at_first(self, point: Point) -> Units:
        evaluator = self.evaluator
        self._update_sizes(point, True)
        evaluator.first_typical = evaluator.typical
        evaluator.begin_at(point)
        if evaluator.uses_differences:
            self.first_curvature = float(
                largest(as_array(self.model.curvature) * as_array(evaluator.typical.column) ** 2)
            )
        if not self.may_scale:
            return self.users
        fill(self._least, 0.0)
        units = self._suited_units(self.users, evaluator.typical.column)
        # The slopes may be small only because the start is near a minimizer. The curvature tells.
        if units.objective < 1 and not (max_norm(self.model.curvature) or are_taped(self.problem)):
            self._least[self.m] = self.first_curvature = self._downhill_curvature(point)
            return self._suited_units(self.users, evaluator.typical.column)
        return units

    def update_sizes(self, point: Point) -> None:
        """Fit the evaluator's typical sizes afresh."""
        self._update_sizes(point, False)

    def better_units(self, conditions: KktConditions, is_early: bool) -> Units | None:
        """Return None if there are none. The rows and the objective are as large as the conditions found.

        Early in a run, a column that began at zero may be small only because it is still on its way.
        """
        if not self.changes_left:
            return None
        present = self.evaluator.units
        for i in range(self.m):
            self._least[i] = conditions.row_curvature[i] * present.row[i]
        self._least[self.m] = conditions.objective_scale * present.objective
        for j in range(self.n):
            is_on_its_way = is_early and self.x0[j] == 0
            self._x[j] = max(self.evaluator.typical.column[j], present.column[j] if is_on_its_way else 0.0)
        units = self._suited_units(present, self._x)
        if units is present:
            return None
        self.changes_left -= 1
        return units

    def forget(self) -> None:
        """The run goes back, so the sizes that it has reached since no longer count."""
        copy(self.first_values, self.largest)
        self.evaluator.typical = self.evaluator.first_typical

    def least_scale(self) -> float:
        """Return the scale of the objective below which a review cannot wait."""
        return exp2(-2 * PLACES_BELOW) if self.changes_left > 0 else 0.0

    def _update_sizes(self, point: Point, is_first: bool) -> None:
        evaluator, units, curvature = self.evaluator, self.evaluator.units, self.model.curvature
        own, seen = point.scaled(units.inverse), np.empty((3, self.n))
        self._find_curvature(point, curvature)
        if is_first:
            self._find_origins(own, curvature)
        for j in range(self.n):
            origin = evaluator.origin[j]
            self._x[j] = max(fabs(own.x[j] - origin), self.first_values[j]) if origin else own.x[j]
            self.largest[j] = max(self.largest[j], fabs(self._x[j]))
            seen[0, j], seen[1, j], seen[2, j] = self.first_values[j], self.largest[j], fabs(self._x[j])
            curvature[j] = fabs(curvature[j]) if self.model.moves(j) else 0.0
        copy(own.activity, self._values)
        self._values[self.m] = own.objective
        self.model.take(self._x, self._values, own.gradient, own.pattern, own.entries)
        evaluator.typical = fit_sizes(self.model, seen, evaluator.typical.column)

    def _find_origins(self, own: Point, curvature: Reals) -> None:
        level, cost = objective_level(own.objective, own.gradient, own.x), self.problem.cost
        for j in range(self.n):
            change = span(own.x[j], level, own.gradient[j] - cost[j], curvature[j])
            is_offset = change < fabs(own.x[j])
            self.evaluator.origin[j] = own.x[j] if is_offset else 0.0
            self.first_values[j] = self.largest[j] = change if is_offset else fabs(self.x0[j])

    def _find_curvature(self, point: Point, curvature: Reals) -> None:
        """It is the diagonal of the objective's Hessian, as far as that takes no more of the user's code."""
        problem, evaluator, units = self.problem, self.evaluator, self.evaluator.units
        fill(curvature, 0.0)
        if evaluator.objective and evaluator.uses_differences and evaluator.sense:
            copy(evaluator.differences[evaluator.objective].lengths.curvature, curvature)
            return
        is_cheap = are_taped(problem) and not (problem.objective is None and problem.hessian is None)
        if is_cheap and (hessian := self.hessians.if_sparse(point, reals(self.m))) is not None:
            row, column, value = hessian.row, hessian.column, hessian.value
            for k in range(len(value)):
                if row[k] == column[k] and isfinite(value[k]):
                    curvature[row[k]] += (
                        value[k] * units.objective / (units.column[row[k]] * units.column[row[k]])
                    )

    def _downhill_curvature(self, point: Point) -> float:
        """Measure it over one size, with one more gradient. Return zero unless it is positive."""
        evaluator, problem, x = self.evaluator, self.evaluator.problem, point.x
        size = as_array(evaluator.typical.column) / as_array(evaluator.units.column)
        downhill = -point.gradient * size * np.where(point.gradient > 0, x > problem.lower, x < problem.upper)
        if evaluator.uses_differences or not (problem.objective and downhill.any()):
            return 0.0
        step = CURVATURE_STEP * size * downhill / largest(downhill)
        fraction = fraction_within_linear_rows(problem, x, step, self.linear_tolerance)
        moved = np.clip(x + fraction * step, problem.lower, problem.upper)
        try:
            change = (np.asarray(evaluator.for_differences(moved).gradient) - point.gradient) * (step != 0)
        except Undefined:
            return 0.0
        if not change @ (moved - x) > 0:
            return 0.0
        return float(largest(change * size)) * evaluator.units.objective / (fraction * CURVATURE_STEP)

    def _suited_units(self, old: Units, typical: Reals) -> Units:
        """Return the old units themselves if they suit. The columns change together, and so do the rows."""
        model, m, column, sizes, terms = (
            self.model,
            self.m,
            work_reals(self.n),
            work_reals(self.m + 1),
            work_reals(self.m + 1),
        )
        for j in range(self.n):
            column[j] = typical[j] if model.moves(j) else old.column[j]
        has_new_columns = _suit(column, old.column, COLUMN_PLACES)

        copy(old.row, sizes)
        model.find_row_sizes(column, sizes, terms)
        for i in range(m + 1):
            sizes[i] = clipped(
                max(terms[i], self._least[i]), FLATTEST * model.constants[i] if i < m else 0.0, exp2(EXTREME)
            )
        row = as_array(sizes)[:m].copy() if self.problem.row_scale is None else self.problem.row_scale.copy()
        has_new_rows, objective = _suit(row, old.row, ROW_PLACES), old.objective
        if terms[m] and (has_new_columns or not _fits(sizes[m], objective, 1, OBJECTIVE_PLACES)):
            objective = nearest_power(
                sizes[m] / clipped(sizes[m] / objective, LEAST_OBJECTIVE, LARGEST_OBJECTIVE), EXTREME
            )
        if not (has_new_columns or has_new_rows or objective != old.objective):
            return old
        return Units(as_array(column), as_array(row), objective)


def _suit(sizes: Reals, units: Reals, places_above: int) -> bool:
    """Overwrite the sizes with these units if they all fit, or else with new ones. Say if they are new."""
    misfits = 0
    for j in range(len(sizes)):
        misfits += not _fits(sizes[j], units[j], len(sizes), places_above)
    for j in range(len(sizes)):
        sizes[j] = nearest_power(sizes[j], EXTREME) if misfits else units[j]
    return misfits > 0


def _fits(size: float, unit: float, count: float, places_above: int) -> bool:
    """The size is one among so many."""
    return exp2(-PLACES_BELOW) / max(count / FEW, 1.0) <= size / unit <= exp2(places_above)
