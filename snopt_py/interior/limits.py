"""The extremes that the KKT systems of the interior methods allow."""

from typing import Final

MOST_WORK: Final = 1e12  # A factorization that takes more operations than this is never attempted.
# This entry of a diagonal fixes a variable. Its reciprocal stands for a zero that must be inverted.
FIXED: Final = 1e30
