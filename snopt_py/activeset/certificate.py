"""Whether the end of phase 1 proves that no feasible point exists."""

from enum import Enum, auto

import numpy as np

from snopt_py.activeset.basis import Basis
from snopt_py.activeset.pricing import Pricing
from snopt_py.activeset.program import Program
from snopt_py.activeset.variables import Variables
from snopt_py.linalg.arrays import Reals

HORIZON = 1e6  # how much larger than the present point a feasible one is allowed to be
ROUNDING = 1e-15


class Evidence(Enum):
    PROOF = auto()
    INCOMPLETE = auto()  # reduced gradients within the tolerance could still remove the violations
    ROUNDING = auto()  # the violations are no larger than the errors in computing them


def violations(variables: Variables) -> Reals:
    """How far each variable that counts as outside its bounds is so."""
    value = np.asarray(variables.value)
    outside = np.maximum(variables.lower - value, value - variables.upper)
    return np.where(np.asarray(variables.side) != 0, np.maximum(outside, 0.0), 0.0)


def weigh_infeasibility(program: Program, basis: Basis, pricing: Pricing) -> Evidence:
    variables, n = basis.variables, basis.matrix.n
    hard = np.asarray(variables.side) & ~np.asarray(variables.elastic) != 0
    total = violations(variables)[hard].sum()
    size = np.abs(variables.value)
    if total <= ROUNDING * (np.abs(basis.multipliers.value) @ (abs(program.matrix) @ size[:n] + size[n:])):
        return Evidence.ROUNDING
    slope = np.asarray(pricing.reduced_gradient)
    gain = np.maximum(np.maximum(-slope - variables.up_toll, slope - variables.down_toll), 0.0)
    span = np.where(np.asarray(variables.elastic) != 0, np.inf, program.upper - program.lower)
    hope = gain @ np.minimum(span, HORIZON * size.max(initial=1.0))
    return Evidence.PROOF if hope < 0.5 * total else Evidence.INCOMPLETE
