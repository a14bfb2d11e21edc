"""The parts and the settings of SNOPT's SQP method. Only a nonlinear problem loads them."""

from functools import partial

from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.nlp.barrier.settings import BarrierSettings
from snopt_py.nlp.globalization.merit_search import SearchSettings
from snopt_py.nlp.hessian.bfgs import Resets
from snopt_py.nlp.line_search_sqp.iteration import LineSearchSqp
from snopt_py.nlp.line_search_sqp.settings import HessianKind, SqpSettings
from snopt_py.nlp.method import MethodMaker
from snopt_py.qp.request import Allowance
from snopt_py.solvers.qp_preset import interior_use, use
from snopt_py.solvers.snopt.options import SnoptOptions


def barrier(options: SnoptOptions) -> BarrierSettings:
    given = options.given
    return BarrierSettings(
        use=use(options.nlp_method == "Barrier", "nlp_method" in given),
        wants_exact=options.hessian == "exact" if "hessian" in given else None,
        updates=options.barrier_updates,
    )


def sqp(options: SnoptOptions) -> MethodMaker:
    kinds = {
        "full": HessianKind.FULL_MEMORY,
        "limited": HessianKind.LIMITED_MEMORY,
        "exact": HessianKind.EXACT,
    }
    most_updates = options.hessian_frequency if options.hessian == "full" else options.hessian_updates
    search = SearchSettings(
        tolerance=options.linesearch_tolerance,
        uses_derivatives=options.derivative_linesearch,
        function_precision=options.function_precision,
        first_penalty=options.penalty_parameter,
        step_limit=options.major_step_limit,
        violation_limit=options.violation_limit,
        violation_limit_may_widen=not (
            options.is_documented or options.departs_from_default("violation_limit")
        ),
    )
    settings = SqpSettings(
        qp_solver=SparseActiveSet,
        interior=interior_use(options),
        allowance=Allowance(options.minor_iterations, options.new_superbasics),
        hessian=kinds[options.hessian],
        may_switch_hessian=not (options.is_documented or {"hessian", "qp_solver"} & options.given.keys()),
        resets=Resets(most_updates, options.hessian_flush),
        search=search,
        elastic_weight=options.elastic_weight,
        starts_elastic=options.elastic_mode == 2,
    )
    return partial(LineSearchSqp, settings=settings)
