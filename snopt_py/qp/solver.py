"""The interface of every method for LPs and QPs.

A solver is made for one program, and it allocates its storage then. A caller with a sequence of programs of
that shape goes round these calls:

    solver.load(program, changed)       takes the next program
    solver.adopt(working_set)           says where to start; without it, the solver goes on from where it is
    status = solver.solve(request, result)
"""

from abc import ABC, abstractmethod
from typing import ClassVar

from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, Request
from snopt_py.qp.result import QpResult, QpStatus
from snopt_py.qp.settings import Settings
from snopt_py.qp.working_set import WorkingSet


class QpSolver(ABC):
    # The method obeys these fields of the settings. An option that sets any other gets a note in the log.
    honours: ClassVar[frozenset[str]]
    # Such a method needs H as a `HessianSum`, and it works best on rows whose largest entries are near 1.
    factorizes_kkt: ClassVar[bool] = False

    def __init__(self, program: Program, settings: Settings, monitor: Monitor) -> None:
        self.program = program
        self.settings = settings
        self.monitor = monitor
        self.counters = monitor.counters

    @abstractmethod
    def load(self, program: Program, changed: Changes, guess: Reals | None = None) -> None:
        """Keep the working set. The variables that are on no bound start near the guess, or near zero."""

    @abstractmethod
    def adopt(self, working_set: WorkingSet | None) -> None:
        """Start from this working set. With None, the method chooses its own start."""

    @abstractmethod
    def working_set(self) -> WorkingSet:
        """Return a copy of the present one, which any method can adopt."""

    @abstractmethod
    def solve(self, request: Request, out: QpResult) -> QpStatus:
        """Go on from the present point. Whatever the status, `out` describes the point that was reached."""

    @abstractmethod
    def report(self, out: QpResult) -> None:
        """Describe the present point, without a step."""

    def curvature(self, result: QpResult) -> float:
        """Return x'Hx for the latest result, where H includes any shift."""
        x = result.value[: len(self.program.cost)]
        return float(x @ self.program.hessian_times(x))

    def is_weak_minimizer(self, most_trials: int) -> bool:
        """Say whether other points are as good as the one just found. False may mean that none was found."""
        return False
