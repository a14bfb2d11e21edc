"""What a .nl file brings from an earlier solve or from its modeller: a basis, and scales."""

from collections.abc import Mapping

import numpy as np

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC, Start

Suffixes = Mapping[tuple[str, int], Mapping[int, float]]

OF_COLUMNS, OF_ROWS = 0, 1  # These are the kinds of suffix.
STATUS, SCALE = "sstatus", "scaling_factor"
# These change the problem, so an answer that ignored them would be wrong.
OF_SETS = dict.fromkeys(("sosno", "ref", "sos", "sosref"), "special ordered sets (SOS)")
OF_BLENDS = dict.fromkeys(("objweight", "objpriority"), "weighted or ranked objectives")
# The keys of STATES are AMPL's values of sstatus.
FIXED = 5
STATES = {1: BASIC, 2: SUPERBASIC, 3: AT_LOWER, 4: AT_UPPER, FIXED: AT_LOWER, 6: BETWEEN}
NEGLIGIBLE = 1e-9  # A distance from a bound, or a multiplier relative to the largest, is zero below this.


def unused(suffixes: Suffixes) -> list[str]:
    names = (name for name, owner in suffixes if name not in (STATUS, SCALE) or owner > OF_ROWS)
    return list(dict.fromkeys(names))


def scales(suffixes: Suffixes, owner: int, size: int) -> Reals | None:
    """A factor multiplies its variable or row, so it is the reciprocal of a typical size."""
    if not (factors := suffixes.get((SCALE, owner))):
        return None
    if not all(0 <= abs(factor) < np.inf for factor in factors.values()):
        raise InputError(f"a {SCALE} is not finite")
    return np.array([1 / abs(factors.get(k) or 1.0) for k in range(size)])


def advanced_basis(problem: Problem, duals: Reals | None, suffixes: Suffixes) -> Start | None:
    """Use the file's statuses. Without them, a variable on a bound or with a multiplier is nonbasic."""
    m, n = problem.matrix.shape
    given = {
        first + k: STATES[int(status)]
        for owner, first in ((OF_COLUMNS, 0), (OF_ROWS, n))
        for k, status in suffixes.get((STATUS, owner), {}).items()
        if status in STATES
    }
    if not given and (duals is None or not duals.any()):
        return None
    x = np.zeros(n) if problem.x0 is None else problem.x0
    near = NEGLIGIBLE * (1 + np.abs(x))
    push = np.zeros(m) if duals is None else -duals if problem.maximize else duals
    least = NEGLIGIBLE * np.abs(push).max(initial=0.0)
    at_lower = x <= problem.lower + near, (push > least) | (problem.row_lower == problem.row_upper)
    at_upper = x >= problem.upper - near, push < -least
    state = np.select([np.concatenate(at_lower), np.concatenate(at_upper)], [AT_LOWER, AT_UPPER], BASIC)
    state[list(given)] = list(given.values())
    surplus = max(np.count_nonzero(state == BASIC) - m, 0)
    state[np.flatnonzero(state[:n] == BASIC)[:surplus]] = SUPERBASIC  # Nonlinear columns come first.
    return Start(state.astype(np.intc), np.concatenate([x, np.zeros(m)]))
