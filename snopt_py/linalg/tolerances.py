"""Tolerances that several methods share. Each is relative to the quantity that its comment names."""

from typing import Final

# The distance from 1 to the next larger floating-point number.
EPSILON: Final = 2.2e-16
# The error in one rounded operation, relative to its result.
UNIT_ROUNDOFF: Final = 1e-16
# The error in a gradient that takes a few operations, relative to its largest term.
GRADIENT_ROUNDING: Final = 4e-16
# The error in multipliers that come from LU factors, relative to the largest of them.
MULTIPLIER_ROUNDING: Final = 1e-15
# The error in a long sum, relative to the sum of the sizes of its terms.
SUM_ROUNDING: Final = 1e-14
# The residual of Ax - s = 0 that factors must achieve, relative to the largest variable.
ROW_TOLERANCE: Final = 1e-9
# No working tolerance of a QP method falls below this.
TIGHTEST: Final = 1e-13
