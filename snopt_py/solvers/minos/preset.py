"""MINOS is the sparse pipeline with reduced gradients, and the projected Lagrangian method."""

from dataclasses import replace
from functools import partial

from snopt_py.activeset.reduced_gradient.method import reduced_gradient
from snopt_py.pipelines.lp_qp import solve_sparse
from snopt_py.pipelines.plan import NlpPipeline, Plan
from snopt_py.pipelines.qp_plan import QpPlan
from snopt_py.solvers.minos.options import MinosOptions
from snopt_py.solvers.qp_preset import qp_plan


def preset(options: MinosOptions) -> Plan:
    return Plan(lambda: partial(solve_sparse, _qp_plan(options)), lambda: _nonlinear(options))


def _qp_plan(options: MinosOptions) -> QpPlan:
    plan, weight = qp_plan(options), 0.0 if options.shape.is_nonlinear else options.objective_weight
    settings = plan.settings._replace(multiple_price=options.multiple_price, objective_weight=weight)
    return replace(plan, settings=settings, superbasic_method=reduced_gradient)


def _nonlinear(options: MinosOptions) -> NlpPipeline:
    from snopt_py.solvers.minos.nonlinear_preset import lagrangian_method
    from snopt_py.solvers.nlp_preset import nonlinear_pipeline

    return nonlinear_pipeline(options, lagrangian_method, _qp_plan)
