"""What a callback is shown at each major iteration."""

from dataclasses import dataclass, field

from snopt_py.model.problem import Vector


@dataclass(frozen=True, kw_only=True, eq=False)
class Iterate:
    """The vectors are copies. `feasibility` and `optimality` are the log's Feasible and Optimal."""

    major_iterations: int
    iterations: int
    function_evaluations: int
    objective: float
    feasibility: float
    optimality: float
    x: Vector
    row_activity: Vector = field(repr=False)
    row_dual: Vector = field(repr=False)
