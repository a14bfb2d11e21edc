"""Whether a minimizer is weak: one of many with the same objective."""

import numpy as np

from snopt_py.activeset.sparse_solver import Engine
from snopt_py.model.start import AT_LOWER, AT_UPPER, BETWEEN

MOST_TRIALS = 20
LEVEL = 1e-10  # a scaled reduced gradient this small is zero


def is_weak(engine: Engine, most_trials: int = MOST_TRIALS) -> bool:
    """Try a few edges that are level at first. True means that one stays level for a positive distance."""
    method, state = engine.method, np.asarray(engine.variables.state)
    nonbasic = (state == AT_LOWER) | (state == AT_UPPER) | (state == BETWEEN)
    movable = engine.program.lower < engine.program.upper
    level = np.flatnonzero(nonbasic & movable & (np.abs(method.pricing.reduced_gradient) <= LEVEL))
    trials = level[:: max(1, len(level) // most_trials)].tolist()
    signs = {AT_LOWER: [1.0], AT_UPPER: [-1.0], BETWEEN: [1.0, -1.0]}
    return any(method.is_free_to_drift(j, sign) for j in trials for sign in signs[state[j]])
