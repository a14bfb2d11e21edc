"""The first point and the first basis."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.basis.crash import Crash
from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals
from snopt_py.model.records import CrashCall
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC, Start
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings

FAR_APART = 1e6  # a column with so much room counts as free


def start_cold(basis: Basis, program: Program, hints: Start | None, settings: Settings) -> list[CrashCall]:
    """Put each column at its hint, or as near zero as it may be, and crash a basis."""
    variables, n, m = basis.variables, basis.matrix.n, basis.m
    if hints is None:
        hints = Start(np.full(n + m, BETWEEN, np.intc), np.zeros(n + m))
        lower, upper = np.asarray(variables.lower), np.asarray(variables.upper)
        hints.state[np.isfinite(lower) & (np.abs(lower) <= FAR_APART) & (np.abs(lower) <= upper)] = AT_LOWER
        hints.state[(hints.state == BETWEEN) & (np.abs(upper) <= FAR_APART)] = AT_UPPER
    preferred = hints.state[:n] == BASIC
    place(basis.variables, np.where(hints.state == BASIC, BETWEEN, hints.state), hints.value)
    if settings.crash_option == 0:
        _install(basis, n + np.arange(m))
        return [CrashCall("all", m, 0, 0, 0, 0, 0, 0)]

    crash = Crash(basis.matrix, variables, settings.crash_tolerance)
    lower, upper = np.asarray(variables.lower), np.asarray(variables.upper)
    free = (lower[:n] <= -FAR_APART) & (upper[:n] >= FAR_APART)
    first_columns = np.concatenate([np.flatnonzero(preferred), np.flatnonzero(free)]).astype(np.intc)
    lengths = np.subtract(basis.matrix.columns.end, basis.matrix.columns.start)
    calls = []
    for name, considered, offered in _crash_calls(
        program, np.asarray(variables.value)[:n], settings.crash_option
    ):
        crash.run(np.flatnonzero(offered).astype(np.intc), first_columns)
        owners = np.asarray(crash.owner)[offered]
        chosen = owners[owners >= 0]
        other = lengths[chosen[~preferred[chosen] & ~free[chosen]]]
        groups = [considered & ~offered, free[chosen] & ~preferred[chosen], preferred[chosen]]
        groups += [other == 1, other == 2, other > 2, owners < 0]
        calls.append(CrashCall(name, *(int(group.sum()) for group in groups)))
    owner = np.asarray(crash.owner)
    _install(basis, np.where(owner >= 0, owner, n + np.arange(m)))
    return calls


def start_warm(basis: Basis, start: Start) -> None:
    """Basic variables beyond the m-th become superbasic, and slacks fill a basis that is short."""
    n, m = basis.matrix.n, basis.m
    basic = np.flatnonzero(start.state == BASIC)
    state = start.state.copy()
    state[basic[m:]] = SUPERBASIC
    place(basis.variables, state, start.value)
    spare_slacks = n + np.flatnonzero(start.state[n:] != BASIC)
    _install(basis, np.concatenate([basic, spare_slacks])[:m])


def _crash_calls(
    program: Program, x: Reals, option: int
) -> list[tuple[Literal["all", "equalities", "inequalities"], Mask, Mask]]:
    """For each call, the rows that it considers and those of them that it offers to columns."""
    lower, upper = program.lower[len(x) :], program.upper[len(x) :]
    equality = lower == upper
    everything = np.ones_like(equality)
    if option == 1:
        return [("all", everything, equality)]
    activity = program.matrix @ x
    violated = ~equality & ((activity < lower) | (activity > upper))
    if option == 2:
        return [("all", everything, equality | violated)]
    return [("equalities", equality, equality), ("inequalities", ~equality, violated)]


def place(variables: Variables, state: Integers, value: Reals) -> None:
    """Set values and states, mending those that the present bounds do not allow."""
    lower, upper = np.asarray(variables.lower), np.asarray(variables.upper)
    wanted = np.where(state == AT_LOWER, lower, np.where(state == AT_UPPER, upper, value))
    unbounded = ~np.isfinite(wanted)
    wanted[unbounded] = 0.0
    loose = unbounded | (state == BETWEEN) | (state == SUPERBASIC)
    allowed = np.where(loose, wanted.clip(lower, upper), wanted)
    np.asarray(variables.value)[:] = np.where(np.isfinite(allowed), allowed, 0.0)
    state = np.where(loose & (wanted >= upper), AT_UPPER, np.where(unbounded, BETWEEN, state))
    np.asarray(variables.state)[:] = np.where(loose & (wanted <= lower), AT_LOWER, state)


def _install(basis: Basis, head: NDArray[np.integer]) -> None:
    np.asarray(basis.head)[: basis.m] = head
    np.asarray(basis.variables.state)[head] = BASIC
