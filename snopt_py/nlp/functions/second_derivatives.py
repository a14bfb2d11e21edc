"""The Hessian of the Lagrangian: from the user's function, from tapes, or by differences of gradients.

With the objective f, the rows c and the multipliers y, it is the Hessian of  weight f(x) - y'c(x).
"""

from typing import Any

import cython
import numpy as np
import scipy.sparse as sp
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    copy_integers,
)

from snopt_py.autodiff.functions import ScalarFunction, VectorFunction
from snopt_py.autodiff.second_order import HessianTape
from snopt_py.linalg.sparse.arrays import Reals, integers, reals
from snopt_py.linalg.sparse.coo import Adder, Triplets
from snopt_py.linalg.sparse.csc_products import csc_pattern
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.model import checks
from snopt_py.model.errors import InputError, Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.function import Function, Halt
from snopt_py.nlp.functions.gradient_differences import GradientDifferences
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.functions.taped_function import TapedFunction
from snopt_py.qp.convexity import written_out

MOST_PRODUCTS = 1e8  # A Hessian that takes more multiplications to form counts as dense.
CHEAP = 1e7  # One that takes no more than this is worth forming just to look at it.
_TAPED = ScalarFunction, VectorFunction, type(None)


def are_taped(problem: Problem) -> bool:
    """Whether evaluating the problem runs none of the user's code."""
    return isinstance(problem.objective, _TAPED) and isinstance(problem.constraints, _TAPED)


def are_exact(problem: Problem) -> bool:
    """Whether second derivatives are at hand without differences."""
    return not callable(problem.hessian) and (are_taped(problem) or problem.lagrangian_hessian is not None)


class Hessians:
    """Each result is in the evaluator's units. The sources are set up when they are first needed.

    The quadratic term and the tapes have a fixed pattern, in that order. `write` gives their entries.
    """

    _of_constraints: HessianTape | None
    _of_objective: HessianTape | None
    _pattern: Pattern  # It is None until `fixed_pattern` is called.

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator, self.problem, self.evaluations = evaluator, evaluator.original, 0
        self._estimated: list[GradientDifferences] | None = None

    def are_fixed(self) -> bool:
        """Say whether `write` gives the whole Hessian."""
        self._find_sources()
        return not (self._estimated or self.problem.lagrangian_hessian)

    def if_sparse(self, point: Point, multipliers: Reals) -> Triplets | None:
        """Return the lower triangle for the present objective, if it is exact and takes little work."""
        if not are_exact(self.problem):
            return None
        self._find_sources()
        if self._estimated or self._most_products() > CHEAP:
            return None
        return self.lower_triangle(point, multipliers, self.evaluator.sense)

    def at(self, point: Point, multipliers: Reals, weight: float) -> Triplets:
        """Return the Hessian of  weight objective - multipliers'rows."""
        return self.lower_triangle(point, multipliers, weight).mirrored()

    def lower_triangle(self, point: Point, multipliers: Reals, weight: float) -> Triplets:
        entries = work_reals(self.fixed_pattern().count)
        with cython.nogil:
            self.write(point, multipliers, weight, entries)
        fixed = self._pattern.triplets(as_array(entries))
        if self.are_fixed():
            return fixed
        evaluator, x, terms = self.evaluator, np.array(self._users_x), [fixed]
        weights = np.array(self._weights[: len(self._weights) - 1])
        if self.problem.lagrangian_hessian:
            terms.append(Triplets.of(self._from_user(x, -weights, weight)).lower_triangle())
        for source in self._estimated or ():
            output = evaluator.output(point, source.function)
            terms.append(
                source.at(x, output, np.array([weight]) if source.function.is_objective else weights)
            )
        for k in range(1, len(terms)):
            terms[k] = evaluator.units.hessian(terms[k])
        return self._add(*terms)

    def pattern(self, point: Point) -> Triplets | None:
        """Return the pattern of the lower triangle, or None if it is too dense to list."""
        if self.problem.lagrangian_hessian:
            return self.lower_triangle(point, np.sin(1.0 + np.arange(len(point.activity))), 1.0)
        self._find_sources()
        if self._most_products() > MOST_PRODUCTS:
            return None
        fixed = self.fixed_pattern().triplets(reals(self.fixed_pattern().count, 1.0))
        return (
            self._add(fixed, *[source.pattern() for source in self._estimated]) if self._estimated else fixed
        )

    def fixed_pattern(self) -> Pattern:
        if self._pattern is None:
            self._find_sources()
            n, parts = len(self._users_x), [self._take_quadratic()]
            parts += [tape.pattern() for tape in (self._of_constraints, self._of_objective) if tape]
            count = sum([each.count for each in parts])
            row, column, count = work_integers(count), work_integers(count), 0
            for part in parts:
                copy_integers(part.row, row[count:])
                copy_integers(part.column, column[count:])
                count += part.count
            self._pattern = Pattern(as_array(row), as_array(column), (n, n))
        return self._pattern

    def write(self, point: Point, multipliers: Reals, weight: float, entries: Reals) -> None:
        """The fixed pattern must have been found."""
        self.evaluations += 1
        rows, unit = len(self._weights) - 1, self.evaluator.units.objective
        for j in range(len(point.x)):
            self._users_x[j] = point.x[j] * self.evaluator.units.column[j]
        for k in range(rows):
            i = self.evaluator.nonlinear_rows[k]
            self._weights[k] = -multipliers[i] * unit / self.evaluator.units.row[i]
        self._weights[rows], done = self._factor * weight, len(self._quadratic)
        for k in range(done):
            entries[k] = weight * self._quadratic[k]
        if self._of_constraints is not None:
            self._of_constraints.form(self._users_x, self._weights, entries[done:])
            done += len(self._of_constraints.column)
        if self._of_objective is not None:
            self._of_objective.form(self._users_x, self._weights[rows:], entries[done:])
        for k in range(0 if self.evaluator.units.are_ones else len(entries)):
            entries[k] *= self.evaluator.units.column[self._pattern.column[k]]
            entries[k] *= self.evaluator.units.column[self._pattern.row[k]] / unit

    def _find_sources(self) -> None:
        if self._estimated is None:
            evaluator, self._estimated, self._add = self.evaluator, [], Adder()
            self._users_x, self._weights = (
                work_reals(evaluator.layout.n),
                work_reals(evaluator.layout.nonlinear_rows + 1),
            )
            for function, differences in (
                () if self.problem.lagrangian_hessian else evaluator.differences.items()
            ):
                if not self._take_tape(function):
                    self._estimated.append(GradientDifferences(function, differences))

    def _take_tape(self, function: Function) -> bool:
        given = self.problem.objective if function.is_objective else self.problem.constraints
        if not isinstance(given, ScalarFunction | VectorFunction):
            return False
        try:
            tape = HessianTape(
                function.tape
                if isinstance(function, TapedFunction)
                else given.tape.on(given.tape.nodes.private_copy())
            )
        except MemoryError:
            return False
        if isinstance(given, ScalarFunction):
            self._of_objective, self._factor = tape, given.factor
        else:
            self._of_constraints = tape
        return True

    def _take_quadratic(self) -> Pattern:
        """Keep the lower triangle of the problem's own Hessian, and return its pattern."""
        if self.problem.hessian is None:
            self._quadratic = work_reals(0)
            return Pattern(integers(0), integers(0), (0, 0))
        matrix = written_out(self.problem)
        whole, value, count = csc_pattern(matrix), matrix.data, 0
        row, column, self._quadratic = (
            work_integers(whole.count),
            work_integers(whole.count),
            work_reals(whole.count),
        )
        for k in range(whole.count):
            if whole.row[k] >= whole.column[k]:
                row[count], column[count], self._quadratic[count] = whole.row[k], whole.column[k], value[k]
                count += 1
        self._quadratic = self._quadratic[:count]
        return Pattern(as_array(row)[:count], as_array(column)[:count], whole.shape)

    def _most_products(self) -> float:
        most = 0.0 if self._of_objective is None else self._of_objective.products
        return most if self._of_constraints is None else max(most, self._of_constraints.products)

    def _from_user(self, x: Reals, multipliers: Reals, weight: float) -> sp.csc_array:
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
