"""filterSQP is the SQP method with a trust region and a filter. An LP or a convex QP takes it one step."""

import copy
from functools import partial
from math import inf

from snopt_py.model.problem import Problem
from snopt_py.nlp.filter_sqp.iteration import FilterSettings, FilterSqp
from snopt_py.nlp.method import MethodMaker
from snopt_py.nlp.plan import Thresholds
from snopt_py.pipelines.one_step import solve_in_one_step
from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.filtersqp.options import FiltersqpOptions
from snopt_py.solvers.nlp_preset import nonlinear_pipeline, tolerances
from snopt_py.solvers.qp_preset import qp_plan


def prepare(problem: Problem, options: FiltersqpOptions) -> Problem:
    """Drop the scales that `Scale mode` leaves out."""
    problem = copy.copy(problem)
    if options.scale_mode not in (1, 3):
        problem.column_scale = None
    if options.scale_mode not in (2, 3):
        problem.row_scale = None
    return problem


def preset(options: FiltersqpOptions) -> Plan:
    return Plan(
        lambda: partial(solve_in_one_step, qp_plan(options), tolerances(options)),
        lambda: nonlinear_pipeline(options, _filter_method, thresholds=_thresholds),
    )


def _thresholds(options: FiltersqpOptions) -> Thresholds:
    is_given = options.is_chosen("least_objective")
    return Thresholds(inf, -options.least_objective, is_fall_given=is_given, counts_from_start=False)


def _filter_method(options: FiltersqpOptions) -> MethodMaker:
    settings = FilterSettings(
        radius=options.radius,
        violation_bound=options.violation_bound,
        violation_factor=options.violation_factor,
        filter_size=options.filter_size,
        dense_limit=options.dense_limit,
    )
    return partial(FilterSqp, settings=settings)
