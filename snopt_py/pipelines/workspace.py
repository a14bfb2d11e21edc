"""What a warm solve of an LP or a QP leaves with its Problem: the scaling, the storage and the factors.

All of it could be computed again with the same result. So it saves time, and it changes no iterate.
"""

from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.model.problem import Problem
from snopt_py.model.records import Listener
from snopt_py.pipelines.lp_route import new_solver
from snopt_py.pipelines.qp_plan import QpPlan
from snopt_py.qp.program import Program
from snopt_py.qp.scaling import MatrixScaling

_UNUSED = Monitor(Listener(), Watch())


class Workspace:
    def __init__(self, problem: Problem, plan: QpPlan, watch: Watch) -> None:
        self.plan = plan
        self.scaling = MatrixScaling(problem, plan.scale_option, plan.scale_tolerance, watch.verdict)
        self._solver: SparseActiveSet | None = None

    @staticmethod
    def left_with(problem: Problem, plan: QpPlan) -> "Workspace | None":
        """Take what the last warm solve left, if it had the same matrix and the same options."""
        kept = problem._workspace.take()
        fits = (
            isinstance(kept, Workspace)
            and (kept.plan is plan or kept.plan == plan)
            and kept.scaling.fits(problem)
        )
        return kept if fits else None  # type: ignore[return-value]

    def solver(self, program: Program, plan: QpPlan, monitor: Monitor) -> SparseActiveSet:
        """Return a solver that is as good as new. The program must come from this scaling."""
        if self._solver is None or (program.hessian is None) != (self._solver.program.hessian is None):
            self._solver = new_solver(program, plan, monitor)
        else:
            self._solver.restart(program, monitor)
        return self._solver

    def leave_with(self, problem: Problem) -> None:
        if self._solver is not None and not callable(problem.hessian):
            self._solver.release(_UNUSED)
            problem._workspace.put(self)
