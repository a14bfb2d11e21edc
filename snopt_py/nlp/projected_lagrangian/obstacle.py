"""What may keep a linearly constrained subproblem from its first feasible point."""

from enum import Enum, auto


class Obstacle(Enum):
    UNDEFINED = auto()
    TOO_FAR = auto()  # The point is beyond a limit on the violations or on the change in x.
