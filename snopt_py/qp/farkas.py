"""Whether the multipliers at the end of phase 1 prove that no feasible point exists (Farkas's lemma).

With w = -(A -I)' pi, every solution of Ax - s = 0 has w'(x, s) = 0. The proof is that w'(x, s) is
positive throughout the bounds. It uses the matrix, the bounds and pi, and trusts nothing else.
"""

from enum import Enum, auto

import numpy as np

from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.tolerances import MULTIPLIER_ROUNDING
from snopt_py.model.start import ABOVE, BASIC, BELOW
from snopt_py.qp.program import Program

# An entry of w this small beside its terms is zero. For a basic variable it was computed to be zero.
LEVEL, BASIC_LEVEL = 1e-12, 1e-9
CUTOFFS = (1e-14, 0.0, 1e-12, 1e-10)  # smaller multipliers, beside the largest, may be rounding errors


class Evidence(Enum):
    PROOF = auto()
    INCOMPLETE = auto()  # some variable could still remove the violations, by moving far enough
    ROUNDING = auto()  # the violations are no larger than the errors in computing them


def violations(variables: Variables) -> Reals:
    """How far each variable that counts as outside its bounds is so."""
    value = np.asarray(variables.value)
    outside = np.maximum(variables.lower - value, value - variables.upper)
    return np.where(np.asarray(variables.side) != 0, np.maximum(outside, 0.0), 0.0)


def weigh_infeasibility(program: Program, variables: Variables, pi: Reals) -> Evidence:
    hard = np.asarray(variables.side) & ~np.asarray(variables.elastic) != 0
    noise = MULTIPLIER_ROUNDING * _terms(program, pi) @ np.abs(variables.value)
    if violations(variables)[hard].sum() <= noise:
        return Evidence.ROUNDING
    candidates = (np.where(np.abs(pi) > cutoff * np.abs(pi).max(), pi, 0.0) for cutoff in CUTOFFS)
    proven = any(_least_over_bounds(program, variables, candidate) > noise for candidate in candidates)
    return Evidence.PROOF if proven else Evidence.INCOMPLETE


def _least_over_bounds(program: Program, variables: Variables, pi: Reals) -> float:
    elastic = np.asarray(variables.elastic)
    lower = np.where(elastic & BELOW, -np.inf, program.lower)
    upper = np.where(elastic & ABOVE, np.inf, program.upper)
    weight = np.concatenate([-pi @ program.matrix, pi])
    level = np.abs(weight) <= np.where(np.asarray(variables.state) == BASIC, BASIC_LEVEL, LEVEL) * _terms(
        program, pi
    )
    worst = np.where(level, np.clip(variables.value, lower, upper), np.where(weight > 0, lower, upper))
    return float(weight @ worst)


def _terms(program: Program, pi: Reals) -> Reals:
    return np.concatenate([np.abs(pi) @ abs(program.matrix), np.abs(pi)])
