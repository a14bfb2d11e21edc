"""What a callback is shown at each major iteration."""

from dataclasses import dataclass, field

from snopt_py.model.problem import Vector
from snopt_py.model.start import Start


@dataclass(frozen=True, kw_only=True, eq=False)
class Iterate:
    """The vectors are copies. `feasibility` and `optimality` are the log's Feasible and Optimal.

    It can be pickled. Pass it as `start=` to continue from it, with its multipliers and its Hessian.
    """

    major_iterations: int
    iterations: int
    function_evaluations: int
    objective: float
    feasibility: float
    optimality: float
    x: Vector
    row_activity: Vector = field(repr=False)
    row_dual: Vector = field(repr=False)
    _start: Start | None = field(default=None, repr=False)  # A pickle from the first release has none.
