"""Calling a function that is a tape of ours, as those of a .nl file are.

Its derivatives come in the same places at every point, so those are checked only once.
"""

from math import isfinite
from time import perf_counter

import numpy as np

from snopt_py.autodiff.functions import ScalarFunction, VectorFunction
from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.problem import Problem, Vector
from snopt_py.nlp.functions.user_function import Output, Purpose, UserFunction


def function_of(problem: Problem, is_objective: bool, all_known: bool, watch: Watch) -> UserFunction | None:
    given = problem.objective if is_objective else problem.constraints
    if all_known and isinstance(given, ScalarFunction if is_objective else VectorFunction):
        return TapedFunction(problem, given, watch)
    return given and UserFunction(problem, is_objective, all_known, watch)


class TapedFunction(UserFunction):
    """Anything unusual, such as an undefined value, is left to the checks that any function gets."""

    def __init__(self, problem: Problem, given: ScalarFunction | VectorFunction, watch: Watch) -> None:
        super().__init__(problem, isinstance(given, ScalarFunction), True, watch)
        self.tape = tape = given.tape
        self.factor = given.factor if isinstance(given, ScalarFunction) else 1.0
        self._places = Triplets(tape.row, tape.column, np.zeros(len(tape.row)), self.shape)
        # The problem may have been edited since it was read.
        has_shape = (len(tape.outputs), tape.nodes.variables) == self.shape
        self._fits = has_shape and bool(self._is_in_pattern(self._places).all())
        self._problem_rows = self.rows[tape.row] if self._fits else tape.row

    def output(self, x: Vector, purpose: Purpose = "search") -> Output:
        if self._fits and purpose == "search":
            began = perf_counter()
            values, entries = self.tape.evaluate(x)
            values, entries = self.factor * values, self.factor * entries
            self._seconds += perf_counter() - began
            if isfinite(values.sum() + entries.sum()):
                self._counts[purpose] += 1
                return Output(values, self._places._replace(value=entries))
        return super().output(x, purpose)

    def in_problem_rows(self, derivatives: Triplets) -> Triplets:
        if derivatives.row is self._places.row:
            return derivatives._replace(row=self._problem_rows)
        return super().in_problem_rows(derivatives)
