"""Whether a minimizer is weak, which means that it is one of many with the same objective."""

import numpy as np

from snopt_py.activeset.reduced_hessian.iteration import ReducedHessianIteration
from snopt_py.activeset.simplex.primal import PrimalSimplex
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.start import AT_LOWER, AT_UPPER, BETWEEN, is_nonbasic
from snopt_py.qp.program import Program

ZERO_REDUCED_GRADIENT = 1e-10
_SIGNS = {AT_LOWER: [1.0], AT_UPPER: [-1.0], BETWEEN: [1.0, -1.0]}  # A nonbasic variable can move these ways.


def is_weak(
    loop: PrimalSimplex | ReducedHessianIteration, program: Program, state: Integers, most_trials: int
) -> bool:
    """Try a few edges that are level at first. True means that one stays level for a positive distance."""
    can_move = is_nonbasic(state) & (program.lower < program.upper)
    level = np.flatnonzero(can_move & (np.abs(loop.pricing.reduced_gradient) <= ZERO_REDUCED_GRADIENT))
    trials = level[:: max(1, len(level) // most_trials)].tolist()
    return any(loop.has_level_edge(j, sign) for j in trials for sign in _SIGNS[state[j]])
