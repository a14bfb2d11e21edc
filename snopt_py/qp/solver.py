"""The interface of every method for LPs and QPs.

A solver is made for one program, and it allocates its storage then. A caller with a sequence of programs of
that shape goes round these calls:

    solver.load(program, changed)       takes the next program
    solver.adopt(working_set)           says where to start; without it, the solver goes on from where it is
    status = solver.solve(request, result)

Compiled code overwrites the arrays of one program instead. It calls `reload` and `minimize`, which do the
same without the GIL.
"""

import cython
from cython.cimports.snopt_py.qp.status import QpStatus

from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Reals, reals
from snopt_py.model.parts import Part
from snopt_py.model.start import BasisMemory
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.settings import Settings
from snopt_py.qp.working_set import WorkingSet


class QpSolver:
    parts: tuple[Part, ...] = ()  # Every solve uses these. A method announces any others as it goes.

    def __init__(self, program: Program, settings: Settings, monitor: Monitor) -> None:
        self.program, self.settings = program, settings
        self._result: QpResult | None = None
        self.report_to(monitor)

    def report_to(self, monitor: Monitor) -> None:
        """Serve another run."""
        self.monitor, self.counters, self._is_announced = monitor, monitor.counters, False
        self.iteration_limit = self.settings.iteration_limit

    def load(self, program: Program, changed: Changes, guess: Reals | None = None) -> None:
        """Keep the working set. The variables that are on no bound start near the guess, or near zero."""
        self.bind(program, changed)
        self.reload(changed, reals(program.n + program.m) if guess is None else guess)

    def adopt(self, working_set: WorkingSet | None) -> None:
        """Start from this working set. With None, the method chooses its own start."""
        raise NotImplementedError

    def working_set(self) -> WorkingSet:
        """Return a copy of the present one, which any method can adopt."""
        raise NotImplementedError

    def own_result(self) -> QpResult:
        """Return a result for callers who need none of their own. It lasts as long as the solver."""
        self._result = self._result or QpResult(self.program)
        return self._result

    def memory(self) -> BasisMemory | None:
        """Return what a later solve can use beside the working set."""
        return None

    def solve(self, request: Request, out: QpResult) -> QpStatus:
        """Go on from the present point. Whatever the status, `out` describes the point that was reached."""
        with cython.nogil:
            return self.minimize(request, out)

    def report(self, out: QpResult) -> None:
        """Describe the present point, without a step."""
        self.describe(out)

    def curvature_at(self, result: QpResult) -> float:
        return self.curvature(result)

    def is_weak_minimizer(self, most_trials: int) -> bool:
        """Say whether other points are as good as the one just found. False may mean that none was found."""
        return self.finds_level_edge(most_trials)

    def bind(self, program: Program, changed: Changes) -> None:
        """Take this program in place of the present one. `reload` then reads it."""
        self.program = program

    def reload(self, changed: Changes, guess: Reals) -> None:
        raise NotImplementedError

    def minimize(self, request: Request, out: QpResult) -> QpStatus:
        raise NotImplementedError

    def describe(self, out: QpResult) -> None:
        raise NotImplementedError

    def curvature(self, result: QpResult) -> float:
        """Return x'Hx for the latest result, where H includes any shift."""
        raise NotImplementedError

    def finds_level_edge(self, most_trials: int) -> bool:
        return False

    def announce(self) -> None:
        """Tell the listener, once, that the method is at work."""
        if self.monitor.wants_progress and not self._is_announced:
            with cython.gil:
                self._is_announced = True
                self.monitor.announce(*self.parts)
