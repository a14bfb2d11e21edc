"""LSSOL is the dense least-squares pipeline. An infeasible problem ends with its violations minimized."""

from dataclasses import replace
from functools import partial

from snopt_py.options.dense import DenseOptions
from snopt_py.pipelines.dense_qp import solve_least_squares
from snopt_py.pipelines.plan import Plan
from snopt_py.pipelines.qp_plan import ElasticMode, QpPlan
from snopt_py.solvers.lssol.options import LssolOptions
from snopt_py.solvers.qp_preset import qp_plan


def preset(options: LssolOptions) -> Plan:
    return Plan(lambda: partial(solve_least_squares, least_squares_plan(options, options.rank_tolerance)))


def least_squares_plan(options: DenseOptions, rank_tolerance: float) -> QpPlan:
    plan = qp_plan(options)
    settings = plan.settings._replace(
        rank_tolerance=rank_tolerance,
        infinite_step=options.infinite_step,
        phase_one_limit=options.feasibility_phase_limit,
    )
    return replace(plan, settings=settings, elastic_mode=ElasticMode.IF_INFEASIBLE)
