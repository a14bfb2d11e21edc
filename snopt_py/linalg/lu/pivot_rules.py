"""The rules by which an LU factorization accepts a pivot.

A pivot must be at least 1 / factor_tolerance times the largest entry that its rule compares it with.
Partial pivoting bounds L alone. Rook and complete pivoting also bound each row of U relative to its
diagonal, so that a nearly singular matrix tends to show a small pivot (Gill, Murray and Saunders 2005).
"""

from enum import IntEnum
from typing import NamedTuple

STRICT_TOLERANCE = 2.0  # This bounds L in the factorizations that must reveal rank or condition.


class Rule(IntEnum):
    """A pivot is compared with its column, with its column and row, or with the whole active matrix."""

    PARTIAL = 0
    ROOK = 1
    COMPLETE = 2


class Pivoting(NamedTuple):
    """The factor tolerance bounds the multipliers in L, and the update tolerance those of an update.

    A column depends on the others if what is left of it is within the singularity tolerance, relative to
    its largest entry or to 1 if that is more. Dense elimination starts above the density tolerance.
    """

    rule: Rule = Rule.PARTIAL
    factor_tolerance: float = 100.0
    update_tolerance: float = 10.0
    singularity_tolerance: float = 3.25e-11
    density_tolerance: float = 0.5

    def strict(self, rule: Rule) -> "Pivoting":
        """Return the rules for a factorization that must reveal rank or condition."""
        return Pivoting(rule, STRICT_TOLERANCE, *self[2:])
