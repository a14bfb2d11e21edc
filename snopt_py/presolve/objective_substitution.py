"""The elimination of an objective variable that one nonlinear equality defines.

Modellers often write  minimize c t  subject to  a t + r'x + f(x) = b,  where t is a free column singleton.
Stationarity in t fixes the row's multiplier at y = c / a, and the problem is to minimize y (b - r'x - f(x)).
That has one nonlinear constraint fewer, and is a QP if f is quadratic and the other rows are linear.

The problem keeps its dimensions, and so its numbering: the column is fixed at zero, and the row is freed.
"""

import copy
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from snopt_py.autodiff.functions import ScalarFunction, VectorFunction, multiply_out
from snopt_py.model.problem import Expansion, Problem, Vector, function_rows, nonlinear_columns
from snopt_py.model.records import Major
from snopt_py.model.solution import Calls, NonlinearFacts, Ray, Solution
from snopt_py.model.start import AT_LOWER, BASIC, SUPERBASIC, Start
from snopt_py.model.status import STATUS

Multipliers = TypeVar("Multipliers", Vector, Vector | None)


@dataclass(frozen=True)
class Substitution:
    """In the problem as `written`, t is `column`, and f is the `definition` in `row`."""

    written: Problem
    column: int
    row: int
    definition: ScalarFunction

    @property
    def multiplier(self) -> float:
        """The row's multiplier is c / a, which makes the column's reduced gradient zero."""
        return float(self.written.cost[self.column] / self.written.matrix[self.row, self.column])

    def reduced_problem(self) -> Problem:
        written, problem, tape = self.written, copy.copy(self.written), self.definition.tape
        for name in "lower", "upper", "row_lower", "row_upper":
            setattr(problem, name, getattr(written, name).copy())
        problem.lower[self.column] = problem.upper[self.column] = 0.0
        problem.row_lower[self.row], problem.row_upper[self.row] = -np.inf, np.inf
        problem.cost = written.cost - self.multiplier * written.matrix[[self.row]].toarray()[0]
        problem.cost[self.column] = 0.0
        problem.constant += self.multiplier * written.row_lower[self.row]
        problem.objective = ScalarFunction(tape.nodes, tape.outputs[0], -self.multiplier)
        problem.objective_columns = np.sort(tape.pattern.column)
        self._drop_function(problem)
        is_quadratic = problem.constraints is None and tape.nodes.degree[tape.outputs[0]] == 2
        if is_quadratic and (quadratic := multiply_out(problem.objective)):
            before = {
                name: getattr(problem, name)
                for name in ("constant", "cost", "objective", "objective_columns")
            }
            expansion = Expansion(
                problem.constant + quadratic.constant,
                problem.cost + quadratic.cost,
                quadratic.hessian,
                before,
            )
            problem.constant, problem.cost, problem.hessian = expansion[:3]
            problem.objective = problem.objective_columns = None
            problem._origin = problem._origin.replaced(expansion=expansion)
        return problem

    def _drop_function(self, problem: Problem) -> None:
        assert isinstance(problem.constraints, VectorFunction)
        tape, kept = problem.constraints.tape, function_rows(problem) != self.row
        if kept.any():
            problem.nonlinear_rows = function_rows(problem)[kept]
            problem.constraints = VectorFunction(tape.nodes, np.asarray(tape.outputs)[kept].tolist())
            problem.jacobian_pattern = problem.constraints.pattern().tocsc()
        else:
            problem.constraints = problem.nonlinear_rows = problem.jacobian_pattern = None

    def reduced_start(self, start: Start) -> Start:
        state = start.state.copy()
        state[self.column], state[len(self.written.cost) + self.row] = AT_LOWER, BASIC
        return replace(start, state=state, multipliers=self._with_multiplier(start.multipliers, 0.0))

    def restored_record(self, record: Major) -> Major:
        point = self._restored_point(record.point)
        return replace(
            record, point=point, multipliers=self._with_multiplier(record.multipliers, self.multiplier)
        )

    def restored_solution(self, solution: Solution) -> Solution:
        written, n = self.written, len(self.written.cost)
        start = self._restored_point(solution.point.start)
        multiplier = self.multiplier * (STATUS[solution.outcome] != "infeasible")
        gradient, reduced = solution.gradient.copy(), solution.reduced_gradient.copy()
        gradient[:n] = written.cost if multiplier else gradient[:n]
        reduced[self.column], reduced[n + self.row] = 0.0, multiplier
        facts = solution.nonlinear or NonlinearFacts(
            majors=0,
            evaluations=0,
            penalty=0.0,
            objective_calls=Calls(),
            constraint_calls=Calls(),
            activity=written.matrix @ start.value[:n],
            has_gradient=True,
        )
        facts.activity[self.row] = written.row_lower[self.row]
        return replace(
            solution,
            point=solution.point._replace(
                start=replace(start, multipliers=self._with_multiplier(start.multipliers, multiplier))
            ),
            lower=np.concatenate([written.lower, written.row_lower]),
            upper=np.concatenate([written.upper, written.row_upper]),
            gradient=gradient,
            multipliers=self._with_multiplier(solution.multipliers, multiplier),
            reduced_gradient=reduced,
            constant_and_linear=float(written.constant + written.cost @ start.value[:n]),
            nonlinear_term=0.0,
            ray=solution.ray and self._restored_ray(solution.ray, start.value[:n]),
            nonlinear=facts,
        )

    def _restored_ray(self, ray: Ray, x: Vector) -> Ray:
        """Along a straight ray, f is linear, and t keeps its row satisfied."""
        if not ray.is_endless:
            return ray
        row, direction = self.written.matrix[[self.row]].toarray()[0], ray.direction.copy()
        direction[self.column] = -((row + self.definition(x)[1]) @ direction) / row[self.column]
        return ray._replace(direction=direction)

    def _restored_point(self, point: Start) -> Start:
        """Compute t from its row, and give it the place in the basis that the row's slack had."""
        written, state, value = self.written, point.state.copy(), point.value.copy()
        x, slack = value[: len(written.cost)], len(written.cost) + self.row
        x[self.column], value[slack] = 0.0, written.row_lower[self.row]
        rest = self.definition(x)[0] + (written.matrix[[self.row]] @ x)[0]
        x[self.column] = (value[slack] - rest) / written.matrix[self.row, self.column]
        state[self.column], state[slack] = BASIC if state[slack] == BASIC else SUPERBASIC, AT_LOWER
        return replace(point, state=state, value=value)

    def _with_multiplier(self, multipliers: Multipliers, value: float) -> Multipliers:
        if multipliers is None:
            return None
        return np.where(np.arange(len(multipliers)) == self.row, value, multipliers)


def find_substitution(problem: Problem) -> Substitution | None:
    """Return None unless the objective is one free, linear column singleton of a nonlinear equality."""
    if (
        not isinstance(problem.constraints, VectorFunction)
        or problem.objective
        or problem.hessian is not None
    ):
        return None
    matrix, tape, rows = problem.matrix, problem.constraints.tape, function_rows(problem).tolist()
    is_free = np.isinf(problem.lower) & np.isinf(problem.upper) & ~nonlinear_columns(problem)
    candidates = np.flatnonzero(is_free & (problem.cost != 0) & (np.diff(matrix.indptr) == 1))
    if np.count_nonzero(problem.cost) != 1 or not len(candidates):
        return None
    column = int(candidates[0])
    row = int(matrix.indices[matrix.indptr[column]])
    if (
        row not in rows
        or problem.row_lower[row] != problem.row_upper[row]
        or np.isinf(problem.row_lower[row])
    ):
        return None
    return Substitution(problem, column, row, ScalarFunction(tape.nodes, tape.outputs[rows.index(row)]))
