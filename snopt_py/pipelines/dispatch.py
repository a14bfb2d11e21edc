"""Which method a problem goes to."""

from dataclasses import replace
from importlib import import_module

from snopt_py.control.monitor import Watch
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, has_functions, unexpanded
from snopt_py.model.records import Callback, Event, Listener, Notice
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.options.nonlinear import NonlinearOptions
from snopt_py.options.sparse import SparseOptions
from snopt_py.solvers.registry import SOLVERS


def load_methods(problem: Problem, options: SparseOptions) -> None:
    """Import what the problem is sure to need, so that the solve time is that of solving."""
    solver = SOLVERS[options.solver_name]
    if has_functions(problem):
        import_module("snopt_py.nlp.driver")
        solver.load_method()
    else:
        solver.load_program_solver()
        solver.load_engine()


def solve_problem(
    problem: Problem,
    options: SparseOptions,
    start: Start | None,
    listener: Listener,
    watch: Watch,
    callback: Callback | None,
) -> Solution:
    """A QP counts as nonlinear if it is not convex, or if multiplying it out lost accuracy."""
    solver, done = SOLVERS[options.solver_name], 0
    if not has_functions(problem):
        solution: Solution = solver.load_program_solver()(problem, options, start, listener, watch)
        written = unexpanded(problem) if solution.outcome is Outcome.INACCURATE else None
        if not isinstance(options, NonlinearOptions) or not (
            written or solution.outcome is Outcome.INDEFINITE
        ):
            return solution
        done = solution.point.iteration
        listener.hear(Notice(done, Event.UNEXPANDED if written else Event.NONCONVEX))
        problem, start = (written, solution.point.start) if written else (problem, start)
    from snopt_py.nlp.driver import solve_nonlinear  # a linear run starts sooner without it

    assert isinstance(options, NonlinearOptions)
    options = replace(options, shape=options.shape._replace(is_nonlinear=True))
    return solve_nonlinear(solver.load_method(), problem, options, start, listener, watch, callback, done)
