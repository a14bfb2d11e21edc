"""What the reduced-gradient method needs of an objective that is not quadratic. All is scaled."""

from typing import NamedTuple, Protocol

from snopt_py.linalg.sparse.arrays import Integers, Reals


class Line(NamedTuple):
    direction: Reals  # It holds the columns and the slacks.
    slope: float  # It includes the elastic terms.
    natural: float  # This is the length of the quasi-Newton step.
    longest: float  # This step reaches the nearest bound.


class SmoothObjective(Protocol):
    """It is given the states and the values of the variables. Its attributes describe the latest point."""

    value: float
    noise: float  # Changes in the value below this mean nothing.

    def scaled_gradient(self) -> Reals:
        """Return the gradient for the columns."""

    def move_to(self, state: Integers, value: Reals) -> None:
        """Make this the latest point. What this raises ends the solve."""

    def move_along(self, state: Integers, value: Reals, line: Line) -> tuple[float, float]:
        """Move along the line from this point. Return the step, or 0 if none gains, and the decrease."""

    def calls(self) -> tuple[int, int]:
        """Return how often the user's objective and constraints have been evaluated."""
