"""Whether the multipliers at the end of phase 1 prove that no feasible point exists (Farkas's lemma).

With w = -(A -I)' pi, every solution of Ax - s = 0 has w'(x, s) = 0. The proof is that w'(x, s) is
positive throughout the bounds. It uses the matrix, the bounds and pi, and trusts nothing else.
"""

from enum import Enum, auto

import numpy as np

from snopt_py.activeset.basis import Basis
from snopt_py.activeset.program import Program
from snopt_py.activeset.variables import Variables
from snopt_py.linalg.arrays import Reals
from snopt_py.model.start import ABOVE, BELOW

WEIGHT_NOISE = 1e-12  # beside the terms of an entry of w, and the largest multiplier
ROUNDING = 1e-15


class Evidence(Enum):
    PROOF = auto()
    INCOMPLETE = auto()  # some variable could still remove the violations, by moving far enough
    ROUNDING = auto()  # the violations are no larger than the errors in computing them


def violations(variables: Variables) -> Reals:
    """How far each variable that counts as outside its bounds is so."""
    value = np.asarray(variables.value)
    outside = np.maximum(variables.lower - value, value - variables.upper)
    return np.where(np.asarray(variables.side) != 0, np.maximum(outside, 0.0), 0.0)


def weigh_infeasibility(program: Program, basis: Basis) -> Evidence:
    variables, pi = basis.variables, np.asarray(basis.multipliers.value)
    value, elastic = np.asarray(variables.value), np.asarray(variables.elastic)
    terms = np.concatenate([np.abs(pi) @ abs(program.matrix), np.abs(pi)])
    noise = ROUNDING * terms @ np.abs(value)
    if violations(variables)[np.asarray(variables.side) & ~elastic != 0].sum() <= noise:
        return Evidence.ROUNDING

    weight = np.concatenate([-pi @ program.matrix, pi])
    lower = np.where(elastic & BELOW, -np.inf, program.lower)
    upper = np.where(elastic & ABOVE, np.inf, program.upper)
    worst = np.where(weight > 0, lower, upper)
    level = np.abs(weight) <= WEIGHT_NOISE * (terms + np.abs(pi).max(initial=0.0))
    least = weight @ np.where(level, np.clip(value, lower, upper), worst)
    return Evidence.PROOF if least > noise else Evidence.INCOMPLETE
