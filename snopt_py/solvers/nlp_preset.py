"""What the presets share for nonlinear problems: the translation of options into a pipeline."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from snopt_py.control.monitor import Monitor
from snopt_py.model.problem import Problem
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.nlp.barrier.settings import BarrierSettings
from snopt_py.nlp.method import MethodMaker
from snopt_py.nlp.plan import Derivatives, Limits, NlpPlan, Thresholds, Tolerances
from snopt_py.options.nonlinear import NonlinearOptions
from snopt_py.pipelines.lp_qp import solve_sparse
from snopt_py.pipelines.nonlinear import NonlinearPipeline
from snopt_py.pipelines.qp_plan import QpPlan
from snopt_py.solvers.qp_preset import qp_plan

Table = TypeVar("Table", bound=NonlinearOptions)


def nonlinear_pipeline(
    options: Table,
    method: Callable[[Table], MethodMaker],
    plan_qp: Callable[[Table], QpPlan] = qp_plan,
    barrier: Callable[[Table], BarrierSettings] = lambda _: BarrierSettings(),
    thresholds: Callable[[Table], Thresholds] | None = None,
    solve_linear: Callable[[QpPlan, Problem, Start | None, Monitor], Solution] = solve_sparse,
) -> NonlinearPipeline:
    """A nonconvex QP comes this way too, so the defaults are taken again as for a nonlinear problem."""
    options = options.for_problem(options.shape._replace(is_nonlinear=True))
    # The search for a point that satisfies the linear rows is an LP, and it has an LP's defaults.
    given = {**options.given, "goal": "feasible", "elastic_mode": min(options.elastic_mode, 1)}
    if not options.steepest_edge:
        given["partial_price"] = options.partial_price
    linear = replace(
        options, given=given, shape=options.shape._replace(nonlinear_columns=0, is_nonlinear=False)
    )
    defaults = options.unchanged
    plan = NlpPlan(
        has_objective=options.goal != "feasible",
        tolerances=tolerances(options),
        thresholds=(thresholds or _thresholds)(options),
        function_precision=options.function_precision,
        derivatives=_derivatives(options),
        qp=plan_qp(options).settings,
        scale_option=options.scale_option,
        scale_tolerance=options.scale_tolerance,
        chooses_units=options.scale_option > 0 and not options.is_documented,
        proximal_point=options.proximal_point,
        keeps_hessian=options.start == "Hot",
        major_iterations=options.major_iterations,
        evaluation_errors=options.evaluation_errors,
        feasible_exit=Limits(defaults.major_iterations, defaults.iterations_limit)
        if options.feasible_exit
        else None,
    )
    return NonlinearPipeline(partial(solve_linear, plan_qp(linear)), plan, method(options), barrier(options))


def tolerances(options: NonlinearOptions) -> Tolerances:
    return Tolerances(
        options.feasibility_tolerance,
        options.major_feasibility_tolerance,
        options.major_optimality_tolerance,
        options.is_chosen("feasibility_tolerance") or options.is_chosen("major_feasibility_tolerance"),
        options.is_chosen("major_optimality_tolerance"),
    )


def _thresholds(options: NonlinearOptions) -> Thresholds:
    are_given = options.is_chosen("unbounded_step"), options.is_chosen("unbounded_objective")
    return Thresholds(options.unbounded_step, options.unbounded_objective, *are_given)


def _derivatives(options: NonlinearOptions) -> Derivatives:
    def columns(first: int, last: int) -> range:
        return range(max(first - 1, 0), min(last, options.shape.columns))

    level = options.checks
    is_fixed = options.is_chosen("difference_interval") or options.is_chosen("central_difference_interval")
    precision = 0.0 if is_fixed or options.is_documented else options.function_precision
    objective = columns(options.start_objective_check, options.stop_objective_check)
    constraints = columns(options.start_constraint_check, options.stop_constraint_check)
    return Derivatives(
        level=options.derivative_level,
        intervals=(options.difference_interval, options.central_difference_interval, precision),
        is_checked_cheaply=level >= 0,
        objective_columns=objective if level in (1, 3) else None,
        constraint_columns=constraints if level >= 2 else None,
        are_checked_at_start=options.verify_level != level,
    )
