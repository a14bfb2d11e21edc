"""Which pipeline a problem goes to."""

from functools import cache
from importlib import import_module

from snopt_py.control.monitor import Monitor
from snopt_py.model.least_squares import with_objective_function
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, has_functions, unexpanded
from snopt_py.model.records import Callback, Event
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.pipelines.plan import NlpPipeline, Plan, QpPipeline

MANY_ELEMENTS = 5000  # An LP with fewer is seldom given to the interior method.


def first_pipeline(problem: Problem, plan: Plan) -> QpPipeline | NlpPipeline | None:
    """Asking for it imports its methods, which a caller may want done before it starts a clock."""
    if problem.hessian is not None or len(problem.matrix.data) >= MANY_ELEMENTS:
        _import_interior_methods()
    return plan.nlp if has_functions(problem) else plan.qp


@cache
def _import_interior_methods() -> None:
    for module in "snopt_py.linalg.ldl.definiteness", "snopt_py.pipelines.qp_route":
        import_module(module)


def solve_problem(
    problem: Problem, plan: Plan, start: Start | None, monitor: Monitor, callback: Callback | None
) -> Solution:
    """A QP goes on to the nonlinear method if it is not convex, or if multiplying it out lost accuracy."""
    if not has_functions(problem):
        solution = plan.qp(problem, start, monitor)
        written = unexpanded(problem) if solution.outcome is Outcome.INACCURATE else None
        if not (written or solution.outcome is Outcome.INDEFINITE) or plan.nlp is None:
            return solution
        monitor.notify(Event.UNEXPANDED if written else Event.NONCONVEX)
        problem, start = (
            (written, solution.point.start) if written else (with_objective_function(problem), start)
        )
    if plan.nlp is None:
        raise ValueError("the plan has no method for nonlinear functions")
    return plan.nlp(problem, start, monitor, callback)
