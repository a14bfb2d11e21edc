"""Why a problem is infeasible: the bounds of its rows and columns that conflict."""

from dataclasses import replace
from itertools import compress

import numpy as np

from snopt_py.analysis.bound_system import LOWER, NO_BOUNDS, UPPER, BoundSystem
from snopt_py.analysis.irreducible_set import InfeasibleSet, irreducible_set
from snopt_py.analysis.scaling import scaled_program
from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.model.analysis import Conflict, Member
from snopt_py.model.problem import Problem, all_bounds, crossed_bounds, function_rows, kind_and_name
from snopt_py.model.solution import Solution
from snopt_py.model.start import is_on_bound
from snopt_py.nlp.linear_rows import linear_part

NEGLIGIBLE_MULTIPLIER = 1e-6  # A bound with a smaller share of the largest one holds no violated row back.


def linear_conflict(problem: Problem, solution: Solution, watch: Watch) -> tuple[Conflict, Problem]:
    """The bounds and the linear rows must be known to conflict. Return the set, and the LP that it makes."""
    linear = linear_part(problem)
    linear.residuals = linear.column_scale = linear.row_scale = None
    system = BoundSystem(linear.matrix, np.array(all_bounds(linear)))
    if (crossed := np.flatnonzero(crossed_bounds(linear))).size:
        found = _crossed_pair(system, crossed[0])
    else:
        program = scaled_program(linear)
        scaled = BoundSystem(program.matrix, np.array([program.lower, program.upper]))
        found = irreducible_set(scaled, _in_proof(system, solution), watch)
    members = _described(problem, solution, found.members, _violations(problem, solution))
    conflict = Conflict(members=members, minimal=bool(found.is_minimal), local=False)
    return conflict, _named_problem(problem, system.keeping(found.members))


def local_conflict(problem: Problem, solution: Solution, tolerance: float) -> Conflict:
    """The point minimizes the violations locally. List them, and the bounds that keep them from falling."""
    amounts = _violations(problem, solution)
    is_violated = amounts > min(tolerance, 0.5 * amounts.max())
    slope = np.concatenate([solution.reduced_gradient[: len(problem.cost)], solution.multipliers])
    slope *= solution.unit * np.sign(solution.objective_unit)
    least = NEGLIGIBLE_MULTIPLIER * np.abs(slope).max()
    holds = np.array([slope > least, slope < -least]) & is_on_bound(solution.point.start.state)
    holds &= np.array([solution.lower, solution.upper]) != NO_BOUNDS
    members = np.where(is_violated.any(axis=0), is_violated, holds)
    described = _described(problem, solution, members, amounts * is_violated)
    return Conflict(members=described, minimal=False, local=True)


def _in_proof(system: BoundSystem, solution: Solution) -> Mask:
    """Return the bounds of the rows that have multipliers, and those of the columns in these rows."""
    rows = solution.multipliers != 0
    return np.asarray(system.members & np.concatenate([system.columns_in(rows), rows]))


def _crossed_pair(system: BoundSystem, j: int) -> InfeasibleSet:
    """A lower bound of plus infinity is a conflict by itself, and so is the converse."""
    members, is_impossible = np.full(system.bounds.shape, False), system.bounds[:, j] == -NO_BOUNDS[:, 0]
    members[is_impossible.argmax() if is_impossible.any() else slice(None), j] = True
    return InfeasibleSet(members, True)


def _violations(problem: Problem, solution: Solution) -> Reals:
    value = solution.point.start.value.copy()
    if solution.nonlinear:
        rows = function_rows(problem)
        value[len(problem.cost) + rows] = solution.nonlinear.activity[rows]
    return np.fmax([solution.lower - value, value - solution.upper], 0.0)


def _described(problem: Problem, solution: Solution, members: Mask, violations: Reals) -> list[Member]:
    """The rows come first, as in the solution listing."""
    n, bounds, described = len(problem.cost), (solution.lower, solution.upper), []
    for j, side in sorted(np.argwhere(members.T).tolist(), key=lambda pair: pair[0] < n):
        kind, name = kind_and_name(problem, j)
        described.append(
            Member(
                kind=kind,
                name=name,
                side="lower" if side == LOWER else "upper",
                bound=float(bounds[side][j]) + 0.0,
                violation=float(violations[side, j]),
            )
        )
    return described


def _named_problem(problem: Problem, system: BoundSystem) -> Problem:
    """An MPS file cannot hold a row whose bounds are crossed, so such a row is repeated for its upper one."""
    n, row_names = len(problem.cost), problem.row_names
    for j in n + np.flatnonzero(system.bounds[LOWER, n:] > system.bounds[UPPER, n:]):
        bounds = np.column_stack([system.bounds, [-np.inf, system.bounds[UPPER, j]]])
        bounds[UPPER, j], row_names = np.inf, [*row_names, f"{row_names[j - n]}_upper"]
        system = replace(system, matrix=system.matrix[[*range(len(row_names) - 1), j - n]], bounds=bounds)
    rows, columns = system.variables()
    named = system.as_problem()
    named.name = problem.name
    named.row_names = list(compress(row_names, rows))
    named.column_names = list(compress(problem.column_names, columns))
    return named
