"""The first point and the first basis of the sparse method."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.basis.crash import Crash
from snopt_py.activeset.basis.factorize_and_repair import Factorizer
from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals
from snopt_py.linalg.sparse.csc_products import combined_columns
from snopt_py.model.records import CrashCall
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC
from snopt_py.qp.placement import placed
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings
from snopt_py.qp.working_set import BasisFrom, WorkingSet

FAR = 1e6  # A bound this far from zero is treated as no bound.


def default_start(program: Program) -> WorkingSet:
    """Put each variable on its bound that is nearer to zero, or at zero if it has none near."""
    lower, upper = program.lower, program.upper
    state = np.full(len(lower), BETWEEN, np.intc)
    state[np.isfinite(lower) & (np.abs(lower) <= FAR) & (np.abs(lower) <= upper)] = AT_LOWER
    state[(state == BETWEEN) & (np.abs(upper) <= FAR)] = AT_UPPER
    return WorkingSet(state, np.zeros(len(lower)), BasisFrom.CRASH)


def choose_first_basis(factorizer: Factorizer, start: WorkingSet | None, settings: Settings) -> None:
    basis, program = factorizer.basis, factorizer.program
    start, n = start or default_start(program), basis.matrix.n
    state = np.asarray(basis.variables.state)
    if start.basis is BasisFrom.STATES:
        _take_basis(basis, program, start)
    elif start.basis in (BasisFrom.SUPERBASICS, BasisFrom.SPARSE_SUPERBASICS):
        _place(basis, program, start.state, start.value)
        factorizer.build_basis(state == SUPERBASIC, start.basis is BasisFrom.SPARSE_SUPERBASICS)
    else:
        _place(basis, program, np.where(start.state == BASIC, BETWEEN, start.state), start.value)
        if start.basis is BasisFrom.SLACKS:
            _install(basis, n + np.arange(basis.m))
        else:
            for call in _crash(basis, program, start.state[:n] == BASIC, settings):
                factorizer.monitor.listener.hear(call)
    if start.side is not None:
        np.asarray(basis.variables.side)[:] = start.side
    if start.released is not None:
        state[:n][start.released & (state[:n] == BETWEEN)] = SUPERBASIC
        if start.basis is BasisFrom.CRASH and settings.crash_option:
            factorizer.displace_fixed_slacks()


def _take_basis(basis: Basis, program: Program, start: WorkingSet) -> None:
    """Basic variables beyond the m-th become superbasic, and slacks fill a basis that is short."""
    n, m = basis.matrix.n, basis.m
    basic = np.flatnonzero(start.state == BASIC)
    state = start.state.copy()
    state[basic[m:]] = SUPERBASIC
    _place(basis, program, state, start.value)
    spare_slacks = n + np.flatnonzero(start.state[n:] != BASIC)
    _install(basis, np.concatenate([basic, spare_slacks])[:m])


def _crash(basis: Basis, program: Program, preferred: Mask, settings: Settings) -> list[CrashCall]:
    """Install a triangular basis, and return the statistics of each call of the crash procedure."""
    variables, n, m = basis.variables, basis.matrix.n, basis.m
    if settings.crash_option == 0:
        _install(basis, n + np.arange(m))
        return [CrashCall("all", m, 0, 0, 0, 0, 0, 0)]

    crash = Crash(basis.matrix, variables, settings.crash_tolerance)
    free = (program.lower[:n] <= -FAR) & (program.upper[:n] >= FAR)
    first_columns = np.concatenate([np.flatnonzero(preferred), np.flatnonzero(free)]).astype(np.intc)
    lengths = np.subtract(basis.matrix.columns.end, basis.matrix.columns.start)
    x, calls = np.asarray(variables.value)[:n], []
    for name, considered, offered in _crash_calls(program, x, settings.crash_option):
        crash.run(np.flatnonzero(offered).astype(np.intc), first_columns)
        owners = np.asarray(crash.owner)[offered]
        chosen = owners[owners >= 0]
        other = lengths[chosen[~preferred[chosen] & ~free[chosen]]]
        groups = [considered & ~offered, free[chosen] & ~preferred[chosen], preferred[chosen]]
        groups += [other == 1, other == 2, other > 2, owners < 0]
        calls.append(CrashCall(name, *(int(np.count_nonzero(group)) for group in groups)))
    owner = np.asarray(crash.owner)
    _install(basis, np.where(owner >= 0, owner, n + np.arange(m)))
    return calls


def _crash_calls(
    program: Program, x: Reals, option: int
) -> list[tuple[Literal["all", "equalities", "inequalities"], Mask, Mask]]:
    """Return, for each call, the rows that it considers and those of them that it offers to columns."""
    lower, upper = program.lower[len(x) :], program.upper[len(x) :]
    equality = lower == upper
    everything = np.ones_like(equality)
    if option == 1:
        return [("all", everything, equality)]
    activity = combined_columns(program.matrix, x)
    violated = ~equality & ((activity < lower) | (activity > upper))
    if option == 2:
        return [("all", everything, equality | violated)]
    return [("equalities", equality, equality), ("inequalities", ~equality, violated)]


def _place(basis: Basis, program: Program, state: Integers, value: Reals) -> None:
    state, value = placed(state, value, program.lower, program.upper)
    np.asarray(basis.variables.state)[:], np.asarray(basis.variables.value)[:] = state, value


def _install(basis: Basis, head: NDArray[np.integer]) -> None:
    np.asarray(basis.head)[: basis.m] = head
    np.asarray(basis.variables.state)[head] = BASIC
