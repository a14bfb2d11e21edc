"""The rules by which an LU factorization accepts a pivot."""

from dataclasses import dataclass
from enum import IntEnum


class Rule(IntEnum):
    """What a pivot is measured against."""

    PARTIAL = 0  # its column
    ROOK = 1  # its column and its row
    COMPLETE = 2  # all that is left of the matrix


@dataclass(frozen=True)
class Pivoting:
    rule: Rule = Rule.PARTIAL
    factor_tolerance: float = 100.0  # the largest multiplier in L
    update_tolerance: float = 10.0
    singularity_tolerance: float = 3.25e-11
    density_tolerance: float = 0.5  # the dense finish starts here
