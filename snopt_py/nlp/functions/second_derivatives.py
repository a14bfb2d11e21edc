"""The Hessian of the Lagrangian: from the user's function, from a tape, or by differences of gradients.

With the objective f, the rows c and the multipliers y, it is the Hessian of  weight f(x) - y'c(x).  Where it
is not at hand, column j is estimated from the gradient g of that function as (g(x + h e_j) - g(x)) / h, and
the estimate B is made symmetric as (B + B') / 2. Columns that share no row of the Hessian's pattern are
perturbed together (Curtis, Powell and Reid 1974).
"""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from snopt_py.autodiff.functions import ScalarFunction, VectorFunction
from snopt_py.autodiff.second_order import HessianTape
from snopt_py.linalg.sparse.coo import Adder, Triplets
from snopt_py.model import checks
from snopt_py.model.errors import InputError, Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, Vector, function_rows
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.functions.finite_differences import Differences, column_groups
from snopt_py.nlp.functions.user_function import Halt, Output, UserFunction
from snopt_py.qp.convexity import written_out

MOST_PRODUCTS = 1e8  # A Hessian that takes more multiplications to form counts as dense.
CHEAP = 1e7  # One that takes no more than this is worth forming just to look at it.


def are_taped(problem: Problem) -> bool:
    """Whether evaluating the problem runs none of the user's code."""
    functions = filter(None, [problem.objective, problem.constraints])
    return all(isinstance(function, ScalarFunction | VectorFunction) for function in functions)


def are_exact(problem: Problem) -> bool:
    """Whether second derivatives are at hand without differences."""
    return not callable(problem.hessian) and (are_taped(problem) or problem.lagrangian_hessian is not None)


class Hessians:
    """Each source gives a lower triangle in the user's units. The result is in the evaluator's."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator, self.problem = evaluator, evaluator.original
        self.rows = function_rows(self.problem)
        self.evaluations, self._add = 0, Adder()

    @cached_property
    def quadratic(self) -> Triplets:
        return _lower(Triplets.of(written_out(self.problem)))

    @cached_property
    def sources(self) -> dict[UserFunction, "_Taped | _GradientDifferences"]:
        if self.problem.lagrangian_hessian:
            return {}
        return {
            function: _source(differences) for function, differences in self.evaluator.differences.items()
        }

    @cached_property
    def _is_sparse(self) -> bool:
        return all(isinstance(each, _Taped) and each.tape.products <= CHEAP for each in self.sources.values())

    def if_sparse(self, point: Point, multipliers: Vector) -> Triplets | None:
        """Return the lower triangle for the present objective, if it is exact and takes little work."""
        if not (are_exact(self.problem) and self._is_sparse):
            return None
        return self.lower_triangle(point, multipliers, self.evaluator.sense)

    def at(self, point: Point, multipliers: Vector, weight: float) -> Triplets:
        """Return the Hessian of  weight objective - multipliers'rows."""
        return self.lower_triangle(point, multipliers, weight).mirrored()

    def lower_triangle(self, point: Point, multipliers: Vector, weight: float) -> Triplets:
        self.evaluations += 1
        terms, units = [self.quadratic._replace(value=weight * self.quadratic.value)], self.evaluator.units
        x, multipliers = point.x * units.column, (multipliers * units.multiplier)[self.rows]
        if self.problem.lagrangian_hessian:
            terms.append(_lower(Triplets.of(self._from_user(x, multipliers, weight))))
        for function, source in self.sources.items():
            weights = np.array([weight]) if function.is_objective else -multipliers
            terms.append(source.at(x, point.outputs.get(function), weights))
        return units.hessian(self._add(*terms))

    def pattern(self, point: Point) -> Triplets | None:
        """Return the pattern of the lower triangle, or None if it is too dense to list."""
        terms = [self.quadratic]
        if self.problem.lagrangian_hessian:
            return self.lower_triangle(point, np.sin(1.0 + np.arange(len(point.activity))), 1.0)
        for source in self.sources.values():
            if (part := source.pattern()) is None:
                return None
            terms.append(part)
        return self._add(*terms)

    def _from_user(self, x: Vector, multipliers: Vector, weight: float) -> sp.csc_array:
        """Call the user's function. Where that is undefined, the Hessian counts as zero."""
        function: Any = self.problem.lagrangian_hessian
        try:
            given = function(x.copy(), multipliers, weight)
            if callable(given) or given is None:
                raise InputError("the Hessian function must return a matrix")
            matrix = checks.hessian(given, len(x))
        except Undefined:
            matrix = None
        except KeyboardInterrupt as error:
            raise Halt(Outcome.INTERRUPTED_EVALUATING, failure=error) from None
        except (Exception, SystemExit) as error:
            cause = str(error) if isinstance(error, InputError) else f"the Hessian function raised {error!r}"
            raise Halt(Outcome.OBJECTIVE_RAISED, cause, error) from None
        return sp.csc_array((len(x), len(x))) if matrix is None else matrix


def _lower(matrix: Triplets) -> Triplets:
    return matrix.where(matrix.row >= matrix.column)


def _source(differences: Differences) -> "_Taped | _GradientDifferences":
    problem = differences.function.problem
    given = problem.objective if differences.function.is_objective else problem.constraints
    if isinstance(given, ScalarFunction | VectorFunction):
        with suppress(MemoryError):
            return _Taped(given)
    return _GradientDifferences(differences)


class _Taped:
    def __init__(self, function: ScalarFunction | VectorFunction) -> None:
        self.tape = HessianTape(function.tape)
        self.factor = function.factor if isinstance(function, ScalarFunction) else 1.0

    def at(self, x: Vector, output: Output | None, weights: Vector) -> Triplets:
        return self.tape(x, self.factor * weights)

    def pattern(self) -> Triplets | None:
        return self.tape.pattern() if self.tape.products <= MOST_PRODUCTS else None


class _GradientDifferences:
    """Two columns can have a second derivative only if some value depends on both."""

    def __init__(self, differences: Differences) -> None:
        self.differences = differences
        self.function: UserFunction = differences.function
        jacobian = self.function.pattern
        incidence = jacobian._replace(value=np.ones(len(jacobian.row))).compressed()
        self.places = Triplets.of(sp.csc_array(incidence.T @ incidence))
        group = column_groups(self.places)[self.places.column]
        order = np.argsort(group, kind="stable")
        self.groups = np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(order) else []

    def pattern(self) -> Triplets | None:
        return _lower(self.places)

    def at(self, x: Vector, output: Output | None, weights: Vector) -> Triplets:
        """Gradients that are estimates themselves need a longer step. An undefined entry is zero."""
        if output is None or not weights.any():
            return _lower(self.places._replace(value=np.zeros(len(self.places.row))))
        differences = self.differences
        is_estimated = np.isnan(output.derivatives.value).any()
        gradient = differences.complete(x, output, True).transposed_times(weights)
        steps, _ = differences.steps(
            x, differences.central_interval if is_estimated else differences.forward_interval, 1
        )
        value = np.zeros(len(self.places.row))
        for entries in self.groups:
            row, column, moved = self.places.row[entries], self.places.column[entries], x.copy()
            moved[column] = np.clip(x + steps, differences.lower, differences.upper)[column]
            with suppress(Undefined):
                derivatives = differences.complete(moved, self.function.output(moved, "forward"), True)
                change, taken = derivatives.transposed_times(weights) - gradient, (moved - x)[column]
                value[entries] = np.divide(change[row], taken, out=np.zeros(len(row)), where=taken != 0)
        half = self.places._replace(value=0.5 * value)
        return _lower(half.plus(half._replace(row=half.column, column=half.row)))
