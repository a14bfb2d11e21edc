"""A working set: which variables are on which bounds, and where the others stand."""

from enum import Enum, auto
from typing import NamedTuple

from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals
from snopt_py.model.start import BasisMemory, Start


class BasisFrom(Enum):
    """Where a method that needs a basis gets it."""

    STATES = auto()  # The variables that are marked basic form one.
    CRASH = auto()  # The crash procedure chooses one, and it prefers the columns that are marked basic.
    SLACKS = auto()
    SUPERBASICS = auto()  # None is marked basic, so a well-conditioned set of the superbasics becomes so.
    SPARSE_SUPERBASICS = auto()  # Likewise, but sparsity comes before condition, which is far quicker.


class WorkingSet(NamedTuple):
    """The values are in the program's units. That of a variable on a bound is ignored."""

    state: Integers
    value: Reals
    basis: BasisFrom = BasisFrom.STATES
    # For the first of a sequence of subproblems, these columns are free to move at once if they are on
    # no bound. A crash basis then takes superbasics in place of the slacks of equality rows.
    released: Mask | None = None
    seems_optimal: bool = False  # Few steps are expected, so they are not worth much preparation.
    side: Integers | None = None  # A variable on an elastic bound may count as BELOW or ABOVE it.
    memory: BasisMemory | None = None  # It is ignored unless it fits the states.

    @staticmethod
    def of(start: Start, unit: Reals) -> "WorkingSet":
        return WorkingSet(start.state, start.value / unit, basis_from(start), memory=start.basis_memory)


def basis_from(start: Start) -> BasisFrom:
    return BasisFrom.STATES if start.is_basis else BasisFrom.CRASH
