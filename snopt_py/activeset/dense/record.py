"""The figures that an iteration of the dense method adds to its record."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.dense.iteration import DenseIteration
from snopt_py.activeset.dense.multipliers import Multipliers
from snopt_py.activeset.dense.subspace import Subspace
from snopt_py.activeset.dense.tq_factors import TqFactors
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.records import Iteration, WorkingSetFacts
from snopt_py.model.start import AT_LOWER, AT_UPPER, Start
from snopt_py.qp.program import Program
from snopt_py.qp.result import QpResult

_NONE = 0, ""  # This stands for no constraint.


def with_working_set(
    record: Iteration,
    point: QpResult,
    loop: DenseIteration,
    tq: TqFactors,
    subspace: Subspace,
    multipliers: Multipliers,
) -> Iteration:
    """Multipliers are shown only at a minimizer on the working set, since elsewhere they mean nothing."""
    program, factor, unit = point.program, subspace.factor, point.program.unit
    objective_unit = program.objective_unit if point.objective_weight else 1.0
    norm = multipliers.norm(loop.dimension())
    has_multipliers = norm <= multipliers.tolerance and not subspace.singular
    if has_multipliers:
        multipliers.compute_multipliers()
    artificial = np.abs(multipliers.reduced[loop.dimension() : tq.nullity])
    nonoptimal = multipliers.nonoptimal + int(np.sum(artificial > multipliers.tolerance))

    free = np.asarray(tq.column)[: tq.free]
    deleted, added = record.entering, record.left_basis
    facts = WorkingSetFacts(
        deleted=_constraint(program, deleted, loop.deleted_state) if deleted >= 0 else _NONE,
        added=_constraint(program, added, point.state[added]) if added >= 0 else _NONE,
        bounds=len(program.cost) - tq.free,
        rows=tq.rows,
        artificials=tq.nullity - factor.size,
        free_gradient_norm=float(
            np.linalg.norm(np.asarray(multipliers.gradient)[free]) * abs(objective_unit)
        ),
        condition=tq.condition(),
        last_pivot=subspace.last_pivot * abs(objective_unit) if subspace.singular else None,
        has_multipliers=has_multipliers,
        diagonals=diagonals(tq, subspace, objective_unit),
        point=Start(point.state.copy(), point.value * unit),
        multipliers=np.asarray(multipliers.multiplier) * objective_unit / unit * has_multipliers,
    )
    return replace(
        record,
        reduced_gradient=record.reduced_gradient
        * objective_unit
        / (unit[deleted] if 0 <= deleted < len(unit) else 1),
        nonoptimal=nonoptimal * has_multipliers,
        superbasics=factor.size,
        gradient_norm=norm * abs(objective_unit),
        condition=factor.condition(),
        working_set=facts,
    )


def diagonals(tq: TqFactors, subspace: Subspace, objective_unit: float) -> tuple[Reals, Reals]:
    """Return those of T and of R."""
    rows, factor = np.arange(tq.rows), subspace.factor
    of_r = np.diagonal(factor.entry)[: factor.size] * np.sqrt(abs(objective_unit))
    return np.asarray(tq.t)[tq.free - 1 - rows, rows], of_r


def _constraint(program: Program, j: int, state: int) -> tuple[int, str]:
    """Return its number from 1, and its kind: artificial, equality, lower, upper or temporarily fixed."""
    size = len(program.lower)
    if j >= size:
        return j - size + 1, "A"
    return j + 1, "E" if program.lower[j] == program.upper[j] else {AT_LOWER: "L", AT_UPPER: "U"}.get(
        state, "F"
    )
