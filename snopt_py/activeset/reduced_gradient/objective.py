"""What the reduced-gradient method needs of an objective that is not quadratic. All is scaled."""

from typing import NamedTuple, Protocol

from snopt_py.linalg.sparse.arrays import Reals


class Line(NamedTuple):
    direction: Reals  # for the columns and the slacks
    slope: float  # elastic terms included
    natural: float  # the quasi-Newton step
    longest: float  # to the nearest bound


class SmoothObjective(Protocol):
    """Both methods leave the gradient at the point reached in the engine's variables."""

    value: float
    noise: float  # in the value

    def refresh(self) -> None:
        """The variables may have moved."""

    def search(self, line: Line) -> tuple[float, float]:
        """Return a step, or 0 if none gains, and the fall in the objective."""
