"""QPOPT is the dense pipeline, with a limit on each phase and with second-order tests at the end."""

from dataclasses import replace
from functools import partial

from snopt_py.pipelines.dense_qp import solve_dense
from snopt_py.pipelines.plan import Plan, QpPipeline
from snopt_py.pipelines.qp_plan import ElasticMode
from snopt_py.solvers.qp_preset import qp_plan
from snopt_py.solvers.qpopt.options import QpoptOptions


def preset(options: QpoptOptions) -> Plan:
    return Plan(lambda: _dense(options))


def _dense(options: QpoptOptions) -> QpPipeline:
    plan = qp_plan(options)
    settings = plan.settings._replace(
        # The guide says that a limit of 0 on phase 1 stops the run at its first point, feasible or not.
        iteration_limit=options.iterations_limit if options.feasibility_phase_limit else 0,
        rank_tolerance=options.rank_tolerance,
        infinite_step=options.infinite_step,
        phase_one_limit=options.feasibility_phase_limit,
        seeks_local_minimizer=True,
    )
    elastic_mode = ElasticMode.IF_INFEASIBLE if options.min_sum else ElasticMode.NEVER
    return partial(solve_dense, replace(plan, settings=settings, elastic_mode=elastic_mode))
