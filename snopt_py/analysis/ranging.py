"""Ranging: the interval of each cost, and of each active bound, in which an LP's basis stays optimal."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.basis.final_basis import make_basic
from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.activeset.core.variables import Variables
from snopt_py.analysis.ratio_tests import RatioTests
from snopt_py.analysis.scaling import scaled_program
from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.model.analysis import Item, Range
from snopt_py.model.problem import Problem, kind_and_name, variable_name
from snopt_py.model.records import Listener
from snopt_py.model.solution import Solution
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, SUPERBASIC
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings

ON_BOUND = 1e-9  # A basic variable this near to a bound, in the scaled problem, makes that bound active.


class RangingError(Exception):
    """Its text says why there is no ranging."""


class _Step(NamedTuple):
    """How far an item can move one way, and the variable that stops it."""

    length: float
    limit: int


_ENDLESS = _Step(inf, -1)


def find_ranges(problem: Problem, solution: Solution, watch: Watch) -> list[Range]:
    """The solution must be an optimum of the LP. The costs come first, and then the bounds."""
    ranger, ranges = _Ranger(problem, solution, watch), []
    for found in ranger.costs(), ranger.bounds():
        for each in found:
            if watch.verdict():
                raise RangingError("the run was stopped before it was complete")
            ranges.append(each)
    return ranges


class _Ranger:
    """The ratio tests see the scaled minimization. All else is in the user's units and sense."""

    def __init__(self, problem: Problem, solution: Solution, watch: Watch) -> None:
        self.problem, self.solution, self.program = problem, solution, scaled_program(problem)
        program, self.value = self.program, solution.point.start.value
        basis = _factorized_basis(program, solution, watch)
        self.state, self.head = np.asarray(basis.variables.state), np.asarray(basis.head)[: program.m]
        self.slope = np.where(self.state == BASIC, 0.0, solution.reduced_gradient)
        self.tests = RatioTests(basis, self.slope * program.unit / program.objective_unit)

    def costs(self) -> Iterator[Range]:
        position = {j: p for p, j in enumerate(self.head.tolist())}
        for j, cost in enumerate(self.problem.cost.tolist()):
            if j in position:
                self.tests.vary_cost(position[j])
                down, up = self._steps(abs(self.program.objective_unit) / self.program.unit[j])
            else:
                down, up = self._steps_of_nonbasic_cost(j)
            down, up = (up, down) if self.program.objective_unit < 0 else (down, up)
            yield self._range(j, "cost", cost, self.value[j], down, up)

    def _steps_of_nonbasic_cost(self, j: int) -> tuple[_Step, _Step]:
        """Only the variable's own reduced cost changes."""
        if self.solution.lower[j] == self.solution.upper[j]:
            return _ENDLESS, _ENDLESS
        slope = self.slope[j] * np.sign(self.program.objective_unit)
        return (
            _ENDLESS if self.state[j] == AT_UPPER else _Step(max(slope, 0.0), j),
            _ENDLESS if self.state[j] == AT_LOWER else _Step(max(-slope, 0.0), j),
        )

    def bounds(self) -> Iterator[Range]:
        """The rows come first, as in the solution listing."""
        n, size = self.program.n, len(self.state)
        for j in *range(n, size), *range(n):
            lower, upper, value = self.solution.lower[j], self.solution.upper[j], self.value[j]
            is_held, near = self.state[j] in (AT_LOWER, AT_UPPER), ON_BOUND * self.program.unit[j]
            if is_held:
                self.tests.vary_bound(j)
                is_lower, (down, up) = self.state[j] == AT_LOWER, self._steps(self.program.unit[j])
            elif min(value - lower, upper - value) <= near:
                # The bound can give way without effect, but cannot push the variable.
                is_lower, stuck = value - lower <= upper - value, _Step(0.0, j)
                down, up = (_ENDLESS, stuck) if is_lower else (stuck, _ENDLESS)
                down, up = (stuck, stuck) if lower == upper else (down, up)
            else:
                continue
            if lower == upper:
                yield self._range(j, "fixed", lower, self.slope[j], down, up)
            elif is_lower:
                yield self._range(j, "lower", lower, self.slope[j], down, min(up, _Step(upper - lower, j)))
            else:
                yield self._range(j, "upper", upper, self.slope[j], min(down, _Step(upper - lower, j)), up)

    def _steps(self, unit: float) -> tuple[_Step, _Step]:
        tests = self.tests
        return _Step(tests.down * unit, tests.blocks_down), _Step(tests.up * unit, tests.blocks_up)

    def _range(self, j: int, item: Item, value: float, slope: float, down: _Step, up: _Step) -> Range:
        (kind, name), objective = kind_and_name(self.problem, j), self.solution.objective
        return Range(
            kind=kind,
            name=name,
            item=item,
            value=float(value) + 0.0,
            slope=float(slope) + 0.0,
            low=float(value - down.length),
            high=float(value + up.length),
            objective_at_low=float(objective - slope * down.length if slope else objective),
            objective_at_high=float(objective + slope * up.length if slope else objective),
            limit_at_low=variable_name(self.problem, down.limit) if down.length < inf else None,
            limit_at_high=variable_name(self.problem, up.limit) if up.length < inf else None,
        )


def _factorized_basis(program: Program, solution: Solution, watch: Watch) -> Basis:
    """The dense methods call every variable basic that is off its bounds, so they may name too many."""
    settings, state = Settings(), solution.point.start.state.copy()
    if np.count_nonzero(state == BASIC) != program.m:
        state[state == BASIC] = SUPERBASIC
        make_basic(program, state, settings.pivoting, Monitor(Listener(), watch))
    variables = Variables(program.lower, program.upper, program.unit, 0.0)
    np.asarray(variables.state)[:] = state
    np.asarray(variables.value)[:] = solution.point.start.value / program.unit
    basis = Basis(ConstraintMatrix(program.matrix), variables, settings)
    np.asarray(basis.head)[: program.m] = np.flatnonzero(state == BASIC)
    basis.lu.elimination.pivots.follow(settings.pivoting)
    if basis.factorize() < program.m:
        raise RangingError("the last basis is too close to singular")
    return basis
