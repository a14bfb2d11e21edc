"""The first point and the first basis of the sparse method."""

from typing import Literal

import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import copy, copy_integers, excess
from cython.cimports.snopt_py.qp.placement import place

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.basis.crash import Crash
from snopt_py.activeset.basis.factorize_and_repair import Factorizer
from snopt_py.linalg.sparse.arrays import INTEGER, Integers, integers, mask, reals
from snopt_py.model.parts import Part
from snopt_py.model.records import CrashCall
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings
from snopt_py.qp.working_set import BasisFrom, WorkingSet

FAR = 1e6  # A bound this far from zero is treated as no bound.
Rows = Literal["all", "equalities", "inequalities"]
# For each crash option, these are the rows that each call of the procedure considers.
_CALLS: list[list[Rows]] = [["all"], ["all"], ["all"], ["equalities", "inequalities"]]


def default_start(program: Program) -> WorkingSet:
    """Put each variable on its bound that is nearer to zero, or at zero if it has none near."""
    start = WorkingSet(integers(program.n + program.m), reals(program.n + program.m), BasisFrom.CRASH)
    state = start.state
    for j in range(len(state)):
        lower, upper = fabs(program.lower[j]), program.upper[j]
        state[j] = AT_LOWER if lower <= min(FAR, upper) else AT_UPPER if fabs(upper) <= FAR else BETWEEN
    return start


def choose_first_basis(factorizer: Factorizer, start: WorkingSet | None, settings: Settings) -> None:
    basis, start = factorizer.basis, start or default_start(factorizer.program)
    given, state = np.array(start.state, INTEGER), basis.variables.state
    if len(given) != len(state) or len(start.value) != len(state):
        raise ValueError("the working set does not fit the program")
    copy_integers(given, state)
    copy(start.value, basis.variables.value)
    if start.basis is BasisFrom.STATES:
        _take_basis(basis, factorizer.program)
    elif start.basis in (BasisFrom.SUPERBASICS, BasisFrom.SPARSE_SUPERBASICS):
        place(state, basis.variables.value, factorizer.program.lower, factorizer.program.upper)
        factorizer.build_basis(start.basis is BasisFrom.SPARSE_SUPERBASICS)
    else:
        _take_slacks(basis, factorizer.program)
        if start.basis is BasisFrom.CRASH:
            _crash(factorizer, given, settings.crash_option, settings.crash_tolerance)
        for position in range(basis.m):
            state[basis.head[position]] = BASIC
    if start.side is not None:
        np.asarray(basis.variables.side)[:] = start.side
    if start.released is not None:
        released = start.released
        for j in range(basis.matrix.n):
            state[j] = SUPERBASIC if released[j] and state[j] == BETWEEN else state[j]
        if start.basis is BasisFrom.CRASH and settings.crash_option:
            factorizer.displace_fixed_slacks()


def take_order(basis: Basis, head: Integers) -> bool:
    """List the basic variables in this order, if it has each of them once."""
    is_listed, count = mask(basis.matrix.size), 0
    for position in range(len(head)):
        j = head[position]
        if 0 <= j < basis.matrix.size and basis.variables.state[j] == BASIC and not is_listed[j]:
            is_listed[j] = True
            count += 1
    if count == len(head) == basis.m:
        copy_integers(head, basis.head)
    return count == len(head) == basis.m


def _take_basis(basis: Basis, program: Program) -> None:
    """Basic variables beyond the m-th become superbasic, and slacks fill a basis that is short."""
    state, count = basis.variables.state, 0
    for j in range(len(state)):
        if state[j] == BASIC and count < basis.m:
            basis.head[count] = j
            count += 1
        elif state[j] == BASIC:
            state[j] = SUPERBASIC
    place(state, basis.variables.value, program.lower, program.upper)
    for j in range(program.n, len(state)):
        if state[j] != BASIC and count < basis.m:
            basis.head[count], state[j] = j, BASIC
            count += 1


def _take_slacks(basis: Basis, program: Program) -> None:
    """List the slacks in `head`, but mark no variable basic."""
    state = basis.variables.state
    for j in range(len(state)):
        state[j] = BETWEEN if state[j] == BASIC else state[j]
    place(state, basis.variables.value, program.lower, program.upper)
    for i in range(basis.m):
        basis.head[i] = program.n + i


def _crash(factorizer: Factorizer, given: Integers, option: int, tolerance: float) -> None:
    """Put columns in the place of slacks, so that B is triangular. Those `given` as basic come first."""
    basis, program, monitor = factorizer.basis, factorizer.program, factorizer.monitor
    monitor.announce(Part.CRASH)
    if not (option and basis.m):
        for name in _CALLS[option] if monitor.wants_progress else ():
            monitor.tell(CrashCall(name, basis.m, 0, 0, 0, 0, 0, 0))
    else:
        crash, first, count = (
            Crash(basis.matrix, basis.variables, tolerance),
            work_integers(2 * program.n + 1),
            0,
        )
        for j in range(program.n):
            first[count], count = j, count + (given[j] == BASIC)
        for j in range(program.n):
            first[count], count = j, count + (program.lower[j] <= -FAR and program.upper[j] >= FAR)
        for name in _CALLS[option]:
            rows = _offered_rows(basis, name != "inequalities", option > 1 and name != "equalities")
            crash.run(rows, first[:count])
            if monitor.wants_progress:
                monitor.tell(
                    _statistics(name, program, np.asarray(given), np.asarray(crash.owner)[rows], basis)
                )
        for i in range(basis.m):
            basis.head[i] = crash.owner[i] if crash.owner[i] >= 0 else basis.head[i]


def _offered_rows(basis: Basis, with_equalities: bool, with_violated: bool) -> Integers:
    variables, columns, n = basis.variables, basis.matrix.columns, basis.matrix.n
    rows, activity, count = work_integers(basis.m), work_reals(basis.m), 0
    for j in range(n if with_violated else 0):
        for p in range(columns.start[j], columns.end[j]):
            activity[columns.index[p]] += columns.value[p] * variables.value[j]
    for i in range(basis.m):
        is_violated = excess(activity[i], variables.lower[n + i], variables.upper[n + i]) > 0
        if with_equalities if variables.is_fixed(n + i) else with_violated and is_violated:
            rows[count] = i
            count += 1
    return rows[:count]


def _statistics(name: Rows, program: Program, given: Integers, owners: Integers, basis: Basis) -> CrashCall:
    """`owners` has the column that took each of the rows that were offered, or a negative number."""
    n, chosen = program.n, owners[owners >= 0]
    equalities = int(np.count_nonzero(program.lower[n:] == program.upper[n:]))
    considered = {"all": program.m, "equalities": equalities, "inequalities": program.m - equalities}[name]
    is_preferred, is_free = given[chosen] == BASIC, np.minimum(-program.lower, program.upper)[chosen] >= FAR
    lengths = np.subtract(basis.matrix.columns.end, basis.matrix.columns.start)[
        chosen[~is_preferred & ~is_free]
    ]
    groups = is_free & ~is_preferred, is_preferred, lengths == 1, lengths == 2, lengths > 2, owners < 0
    return CrashCall(name, considered - len(owners), *[int(np.count_nonzero(group)) for group in groups])
