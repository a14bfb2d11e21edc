"""The Hessian of the Lagrangian: from the user's function, from a tape, or by differences of gradients."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import scipy.sparse as sp

from snopt_py.autodiff.functions import ScalarFunction, VectorFunction
from snopt_py.autodiff.second_order import HessianTape
from snopt_py.linalg.triplets import Triplets
from snopt_py.model import checks
from snopt_py.model.errors import InputError, Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector, function_rows
from snopt_py.solvers.convexity import written_out
from snopt_py.solvers.nonlinear.differences import Differences, column_groups
from snopt_py.solvers.nonlinear.evaluator import Evaluator, Point
from snopt_py.solvers.nonlinear.user_function import Halt, UserFunction

Source = Callable[[Point, Vector], sp.csc_array]  # for one function, with a weight for each of its values


class Hessians:
    def __init__(self, evaluator: Evaluator) -> None:
        self.problem = problem = evaluator.problem
        self.quadratic = written_out(problem)
        self.rows = function_rows(problem)
        self.sources = {
            function: _source(differences)
            for function, differences in evaluator.differences.items()
            if problem.lagrangian_hessian is None
        }
        self.evaluations = 0

    def at(self, point: Point, multipliers: Vector, weight: float) -> sp.csc_array:
        """Of  weight objective - multipliers'rows."""
        self.evaluations += 1
        parts = [self.quadratic * weight] if self.problem.hessian is not None else []
        if self.problem.lagrangian_hessian:
            parts.append(self._from_user(point.x, multipliers[self.rows], weight))
        for function, source in self.sources.items():
            weights = np.array([weight]) if function.is_objective else -multipliers[self.rows]
            if weights.any():
                parts.append(source(point, weights))
        return sum(parts[1:], parts[0]) if parts else self.quadratic

    def _from_user(self, x: Vector, multipliers: Vector, weight: float) -> sp.csc_array:
        """Where it is undefined, the model is linear."""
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


def _source(differences: Differences) -> Source:
    problem = differences.function.problem
    given = problem.objective if differences.function.is_objective else problem.constraints
    if isinstance(given, ScalarFunction | VectorFunction):
        with suppress(MemoryError):
            tape, factor = HessianTape(given.tape), given.factor if isinstance(given, ScalarFunction) else 1.0
            return lambda point, weights: tape(point.x, factor * weights)
    return _GradientDifferences(differences)


class _GradientDifferences:
    """Two columns can have a second derivative only if some value depends on both."""

    def __init__(self, differences: Differences) -> None:
        self.differences = differences
        self.function: UserFunction = differences.function
        jacobian = self.function.pattern
        incidence = jacobian._replace(value=np.ones(len(jacobian.row))).compressed()
        self.pattern = Triplets.of(sp.csc_array(incidence.T @ incidence))
        group = column_groups(self.pattern)[self.pattern.column]
        order = np.argsort(group, kind="stable")
        self.groups = np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(order) else []

    def __call__(self, point: Point, weights: Vector) -> sp.csc_array:
        """Differences of differences need a longer step. An entry that cannot be had is zero."""
        differences, x, output = self.differences, point.x, point.outputs[self.function]
        is_rough = np.isnan(output.derivatives.value).any()
        gradient = differences.complete(x, output, True).transposed_times(weights)
        steps, _ = differences.steps(
            x, differences.central_interval if is_rough else differences.forward_interval, 1
        )
        value = np.zeros(len(self.pattern.row))
        for entries in self.groups:
            row, column, moved = self.pattern.row[entries], self.pattern.column[entries], x.copy()
            moved[column] = np.clip(x + steps, differences.lower, differences.upper)[column]
            with suppress(Undefined):
                derivatives = differences.complete(moved, self.function.output(moved, "forward"), True)
                change, taken = derivatives.transposed_times(weights) - gradient, (moved - x)[column]
                value[entries] = np.divide(change[row], taken, out=np.zeros(len(row)), where=taken != 0)
        half = self.pattern._replace(value=0.5 * value)
        return half.plus(half._replace(row=half.column, column=half.row)).compressed()
