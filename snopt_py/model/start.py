"""The states of variables, and a point with states to start from.

Users keep pickles of an Iterate, which hold these classes. So their names and their fields must stay.
"""

from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

# The first four are the digits of a basis map.
AT_LOWER: Final = 0
AT_UPPER: Final = 1
SUPERBASIC: Final = 2
BASIC: Final = 3
BETWEEN: Final = 4  # nonbasic, but on neither bound

# The two sides on which a variable can be outside its bounds: the bits of an elastic code.
BELOW: Final = 1
ABOVE: Final = 2


def is_on_bound(state: NDArray[np.intc]) -> NDArray[np.bool_]:
    return state <= AT_UPPER


def is_nonbasic(state: NDArray[np.intc]) -> NDArray[np.bool_]:
    return np.asarray((state != BASIC) & (state != SUPERBASIC))


@dataclass(frozen=True)
class Memory:
    """What a quasi-Newton method knew at its exit, as plain arrays in the user's units."""

    columns: NDArray[np.intc]
    diagonal: NDArray[np.float64]
    pairs: NDArray[np.float64]  # Entry k has the two vectors s and v of update k.


class BarrierMemory(NamedTuple):
    """What the barrier method has besides its point and its multipliers.

    The first two multiply the user's rows and objective. The rest belong to the problem that is so scaled.
    """

    row_scale: NDArray[np.float64]
    weight: float
    slacks: NDArray[np.float64]  # Each inequality row has one.
    duals: NDArray[np.float64]  # Each finite bound on a column or a slack has one.
    mu: float
    shift: float  # It is the last multiple of I that the Hessian needed.


class BasisMemory(NamedTuple):
    """What the simplex method knew of its last basis. The weights are those of steepest-edge pricing."""

    head: NDArray[np.intc]  # These are the basic variables, in their order.
    primal_weights: NDArray[np.float64] | None  # They are negative for the variables outside the framework.
    dual_weights: NDArray[np.float64] | None  # Each belongs to a place in `head`.


@dataclass
class Start:
    """States and values of the columns and then the rows. The value of a variable on a bound is ignored.

    Unless it `is_basis`, the crash procedure chooses one, and prefers the columns marked basic.
    """

    state: NDArray[np.intc]
    value: NDArray[np.float64]
    is_basis: bool = True
    multipliers: NDArray[np.float64] | None = None
    memory: Memory | None = None
    basis_memory: BasisMemory | None = None
    barrier_memory: BarrierMemory | None = None
