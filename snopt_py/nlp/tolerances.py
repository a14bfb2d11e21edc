"""The thresholds that several parts of the nonlinear methods go by."""

from typing import Final

NEARLY: Final = 100.0  # An error within this multiple of its tolerance nearly meets it.
STRICTNESS: Final = 1e-3  # Subproblems get this share of the tolerances, since the last steps are very short.
FINEST: Final = 1e-15  # Small units bring their optimality tolerance no lower than this.
NEARLY_SOLVED: Final = (
    1e-3  # An elastic problem with this optimality error shows whether its weight suffices.
)
EXTREME: Final = 200  # No typical size is further than this many binary places from 1.
NEAR: Final = 1e-3  # A step of this share of a size leads to a point nearby.
LEVEL: Final = 1e-9  # A rate of change that is a smaller share of a size is rounding error.
