"""NPSOL is the dense SQP method, on LSSOL's subproblems. An LP or a convex QP needs only LSSOL's method."""

from dataclasses import replace
from functools import partial
from math import inf

from snopt_py.activeset.dense.least_squares import LeastSquaresActiveSet
from snopt_py.model.problem import Problem
from snopt_py.nlp.globalization.merit_search import SearchSettings
from snopt_py.nlp.hessian.bfgs import Resets
from snopt_py.nlp.line_search_sqp.dense import DenseSqp
from snopt_py.nlp.line_search_sqp.settings import GaussNewtonSettings, HessianKind, SqpSettings
from snopt_py.nlp.method import MethodMaker
from snopt_py.nlp.plan import Thresholds
from snopt_py.options.dense import UNIT_ROUNDOFF
from snopt_py.pipelines.dense_qp import solve_least_squares
from snopt_py.pipelines.plan import NlpPipeline, Plan
from snopt_py.pipelines.qp_plan import QpPlan
from snopt_py.qp.request import Allowance
from snopt_py.qp.settings import UNLIMITED, Use
from snopt_py.solvers.dense_problem import require_dense, with_residuals_found
from snopt_py.solvers.lssol.preset import least_squares_plan
from snopt_py.solvers.nlp_preset import nonlinear_pipeline
from snopt_py.solvers.npsol.options import NpsolOptions

# The original has no options for these. The values are SNOPT's.
VIOLATION_LIMIT, ELASTIC_WEIGHT = 10.0, 1e4


def prepare(problem: Problem, options: NpsolOptions) -> Problem:
    require_dense(problem, options.solver_name, "Use snopt for a sparse problem")
    return with_residuals_found(problem)


def preset(options: NpsolOptions, gauss_newton: GaussNewtonSettings | None = None) -> Plan:
    return Plan(
        lambda: partial(solve_least_squares, _qp_plan(options)), lambda: _nonlinear(options, gauss_newton)
    )


def _qp_plan(options: NpsolOptions) -> QpPlan:
    return least_squares_plan(options, 100 * UNIT_ROUNDOFF)


def _nonlinear(options: NpsolOptions, gauss_newton: GaussNewtonSettings | None) -> NlpPipeline:
    method = partial(_sqp, gauss_newton=gauss_newton)
    pipeline = nonlinear_pipeline(
        options, method, _qp_plan, thresholds=_thresholds, solve_linear=solve_least_squares
    )
    plan = pipeline.plan
    tolerances = plan.tolerances._replace(
        is_feasibility_given=plan.tolerances.is_feasibility_given or options.is_chosen("both_tolerances"),
        is_optimality_given=options.is_chosen("objective_accuracy"),
    )
    subproblems = plan.qp._replace(phase_one_limit=None, infinite_step=inf)
    return replace(pipeline, plan=replace(plan, tolerances=tolerances, keeps_hessian=True, qp=subproblems))


def _thresholds(options: NpsolOptions) -> Thresholds:
    return Thresholds(options.infinite_step, options.unbounded_objective, options.is_chosen("infinite_step"))


def _sqp(options: NpsolOptions, gauss_newton: GaussNewtonSettings | None) -> MethodMaker:
    search = SearchSettings(
        tolerance=options.linesearch_tolerance,
        uses_derivatives=True,
        function_precision=options.function_precision,
        first_penalty=0.0,
        step_limit=options.step_limit,
        violation_limit=VIOLATION_LIMIT,
        violation_limit_may_widen=True,
    )
    settings = SqpSettings(
        qp_solver=LeastSquaresActiveSet,
        interior=Use.NEVER,
        allowance=Allowance(options.minor_iterations, UNLIMITED),
        hessian=HessianKind.FULL_MEMORY,
        may_switch_hessian=False,
        resets=Resets(UNLIMITED, UNLIMITED),
        search=search,
        elastic_weight=ELASTIC_WEIGHT,
        starts_elastic=False,
    )
    return partial(DenseSqp, settings=settings, gauss_newton=gauss_newton)
