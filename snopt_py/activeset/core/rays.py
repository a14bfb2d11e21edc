"""What the SQP method needs to know about a ray of its subproblem."""

import numpy as np

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.qp.program import Program

NEGLIGIBLE_RATE = 1e-9  # An entry of a ray this small, relative to the largest, does not count as moving.


def moves_nonlinear_column(program: Program, direction: Reals) -> bool:
    rates = np.abs(direction[: program.n])
    return bool((rates >= NEGLIGIBLE_RATE * rates.max())[np.asarray(program.nonlinear, bool)].any())
