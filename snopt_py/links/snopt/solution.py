"""What the calls return."""

from dataclasses import dataclass
from typing import Any

from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.problem import Vector
from snopt_py.model.result import Result


@dataclass(kw_only=True, eq=False, repr=False)
class SNOPT_solution:
    """`x`, `states` and `rc` have the columns and then the rows. From snopta, `x` has the columns alone.

    `result` is the library's Result, which has the diagnosis of a failure.
    """

    name: str
    info: int
    iterations: int
    major_itns: int
    nS: int
    num_inf: int
    sum_inf: float
    objective: float
    x: Vector
    states: Integers
    pi: Vector
    rc: Vector
    result: Result
    # Only snopta sets the rest.
    xstates: Any = None
    xmul: Any = None
    F: Any = None
    Fstates: Any = None
    Fmul: Any = None

    def __repr__(self) -> str:
        return f"<SNOPT_solution {self.name!r}: INFO {self.info}, objective {self.objective:.10g}>"

    def __str__(self) -> str:
        names = self.result.column_names + self.result.row_names
        values, width = [*self.x, *(() if self.F is None else self.F)], max(map(len, ["Name", *names]))
        lines = [
            f"{self.name or 'The problem'}: INFO {self.info} -- {self.result.message}",
            f"Objective {self.objective:.10g}, after {self.major_itns} major iterations",
            f"{'Name':{width}} State {'Value':>15} {'Multiplier':>15}",
        ]
        for name, state, value, multiplier in zip(names, self.states, values, self.rc, strict=True):
            lines.append(f"{name:{width}} {state:5d} {value:15.7e} {multiplier:15.7e}")
        return "\n".join(lines)
