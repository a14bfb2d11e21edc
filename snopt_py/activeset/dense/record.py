"""The figures that an iteration of the dense method adds to its record."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.dense.inertia_control import InertiaControl
from snopt_py.activeset.dense.iteration import DenseIteration
from snopt_py.activeset.dense.multipliers import Multipliers
from snopt_py.activeset.dense.tq_factors import TqFactors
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
    inertia: InertiaControl,
    multipliers: Multipliers,
) -> Iteration:
    """Multipliers are shown only at a minimizer on the working set, since elsewhere they mean nothing."""
    program, factor, unit = point.program, inertia.factor, point.program.unit
    objective_unit = program.objective_unit if point.objective_weight else 1.0
    norm = multipliers.norm(loop.dimension())
    has_multipliers = norm <= multipliers.tolerance and not inertia.singular
    if has_multipliers:
        multipliers.compute_multipliers()
    artificial = np.abs(multipliers.reduced[loop.dimension() : tq.nullity])
    nonoptimal = multipliers.nonoptimal + int(np.sum(artificial > multipliers.tolerance))

    rows, deleted, added = np.arange(tq.rows), record.entering, record.left_basis
    t, r = np.asarray(tq.t)[tq.free - 1 - rows, rows], np.diagonal(factor.entry)[: factor.size]
    facts = WorkingSetFacts(
        deleted=_constraint(program, deleted, loop.deleted_state) if deleted >= 0 else _NONE,
        added=_constraint(program, added, point.state[added]) if added >= 0 else _NONE,
        bounds=len(program.cost) - tq.free,
        rows=tq.rows,
        artificials=tq.nullity - factor.size,
        condition=float(np.abs(t).max() / np.abs(t).min()) if len(t) else 1.0,
        last_pivot=inertia.last_pivot * abs(objective_unit) if inertia.singular else None,
        has_multipliers=has_multipliers,
        diagonals=(t, r * np.sqrt(abs(objective_unit))),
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


def _constraint(program: Program, j: int, state: int) -> tuple[int, str]:
    """Return its number from 1, and its kind: artificial, equality, lower, upper or temporarily fixed."""
    size = len(program.lower)
    if j >= size:
        return j - size + 1, "A"
    return j + 1, "E" if program.lower[j] == program.upper[j] else {AT_LOWER: "L", AT_UPPER: "U"}.get(
        state, "F"
    )
