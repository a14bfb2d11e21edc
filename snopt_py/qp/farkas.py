"""Whether the multipliers at the end of phase 1 prove that no feasible point exists (Farkas's lemma).

With w = -(A -I)' pi, every solution of Ax - s = 0 has w'(x, s) = 0. The proof is that w'(x, s) is
positive throughout the hard bounds. It uses the matrix, the bounds and pi, and trusts nothing else.
"""

from enum import Enum, auto

import numpy as np

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.csc_products import combined_rows
from snopt_py.linalg.tolerances import MULTIPLIER_ROUNDING
from snopt_py.model.start import ABOVE, BASIC, BELOW
from snopt_py.qp.program import Program
from snopt_py.qp.result import QpResult

ZERO_WEIGHT = 1e-12  # An entry of w this small, relative to its terms, counts as zero.
ZERO_BASIC_WEIGHT = 1e-9  # A basic variable's entry was computed to be zero, so more is forgiven.
# Multipliers below each of these shares of the largest are dropped in turn, as possible rounding errors.
CUTOFFS = (1e-14, 0.0, 1e-12, 1e-10)


class Evidence(Enum):
    PROOF = auto()
    INCOMPLETE = auto()  # Some variable could still remove the violations, by moving far enough.
    ROUNDING = auto()  # The violations are no larger than the errors in computing them.


def weigh_infeasibility(result: QpResult) -> Evidence:
    pi = result.multipliers
    noise = MULTIPLIER_ROUNDING * _terms(result.program, pi) @ np.abs(result.value)
    if result.violation[~result.is_relaxed].sum() <= noise:
        return Evidence.ROUNDING
    candidates = (np.where(np.abs(pi) > cutoff * np.abs(pi).max(), pi, 0.0) for cutoff in CUTOFFS)
    is_proven = any(_least_over_bounds(result, candidate) > noise for candidate in candidates)
    return Evidence.PROOF if is_proven else Evidence.INCOMPLETE


def _least_over_bounds(result: QpResult, pi: Reals) -> float:
    program, elastic = result.program, result.program.elastic * result.goal.is_elastic
    lower = np.where(elastic & BELOW, -np.inf, program.lower)
    upper = np.where(elastic & ABOVE, np.inf, program.upper)
    weight = np.concatenate([-combined_rows(program.matrix, pi), pi])
    share = np.where(result.state == BASIC, ZERO_BASIC_WEIGHT, ZERO_WEIGHT)
    is_zero = np.abs(weight) <= share * _terms(program, pi)
    worst = np.where(is_zero, np.clip(result.value, lower, upper), np.where(weight > 0, lower, upper))
    return float(weight @ worst)


def _terms(program: Program, pi: Reals) -> Reals:
    return np.concatenate([combined_rows(program.matrix, pi, sizes=True), np.abs(pi)])
