"""What a solve returns."""

from dataclasses import dataclass, field

from snopt_py.model.analysis import Conflict, Range
from snopt_py.model.problem import Vector
from snopt_py.model.start import Start
from snopt_py.model.status import Status


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The attributes are the keys of the JSON result. Pass it as `start=` to continue from its basis.

    `reduced_gradient` is the objective's gradient less matrix' row_dual, when maximizing too.
    `diagnosis` has the logs' sentences on the cause of a failure, such as a wrong derivative.
    `ray` has the rates at which the columns can move for ever, if the problem is unbounded.
    `sensitivity` and `conflict` are None, unless the options of those names ask for them.
    """

    file: str = field(default="", repr=False)
    problem: str
    solver: str
    status: Status
    info: int
    message: str
    objective: float
    iterations: int
    major_iterations: int
    function_evaluations: int
    seconds: dict[str, float]
    column_names: list[str] = field(repr=False)
    x: Vector
    reduced_gradient: Vector = field(repr=False)
    row_names: list[str] = field(repr=False)
    row_activity: Vector = field(repr=False)
    row_dual: Vector = field(repr=False)
    diagnosis: str = field(default="", repr=False)
    ray: Vector | None = field(default=None, repr=False)
    sensitivity: list[Range] | None = field(default=None, repr=False)
    conflict: Conflict | None = field(default=None, repr=False)
    _start: Start = field(repr=False)
    _gradient: Vector = field(repr=False)  # of what was last minimized
