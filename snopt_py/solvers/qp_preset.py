"""What the presets share for LPs and QPs: the translation of options into settings and a plan.

Only presets ask whether an option was given. The methods see the outcome.
"""

from snopt_py.linalg.lu.pivot_rules import Pivoting
from snopt_py.options.sparse import SparseOptions
from snopt_py.pipelines.qp_plan import ElasticMode, LpMethod, QpPlan
from snopt_py.qp.settings import DirectionMethod, Settings, Use

_DIRECTION_METHODS = {"CG": DirectionMethod.CONJUGATE_GRADIENTS, "QN": DirectionMethod.QUASI_NEWTON}
_ELASTIC_MODES = ElasticMode.NEVER, ElasticMode.IF_INFEASIBLE, ElasticMode.FROM_THE_START


def qp_settings(options: SparseOptions) -> Settings:
    return Settings(
        feasibility_tolerance=options.feasibility_tolerance,
        optimality_tolerance=options.optimality_tolerance,
        iteration_limit=options.iterations_limit,
        superbasics_limit=options.superbasics_limit,
        pivot_tolerance=options.pivot_tolerance,
        crash_option=options.crash_option,
        crash_tolerance=options.crash_tolerance,
        check_frequency=options.check_frequency,
        expand_frequency=options.expand_frequency,
        pivoting=Pivoting(
            options.lu_pivoting,
            options.lu_factor_tolerance,
            options.lu_update_tolerance,
            options.lu_singularity_tolerance,
            options.lu_density_tolerance,
        ),
        factorization_frequency=options.factorization_frequency,
        steepest_edge=options.steepest_edge,
        sections=options.sections,
        direction_method=_DIRECTION_METHODS.get(options.qp_solver, DirectionMethod.CHOLESKY),
        hessian_dimension=options.hessian_dimension,
        subspace_tolerance=options.subspace_tolerance,
        cg_tolerance=options.cg_tolerance,
        cg_iterations=options.cg_iterations,
    )


def qp_plan(options: SparseOptions) -> QpPlan:
    return QpPlan(
        settings=qp_settings(options),
        has_objective=options.goal != "feasible",
        scale_option=options.scale_option,
        scale_tolerance=options.scale_tolerance,
        elastic_mode=_ELASTIC_MODES[options.elastic_mode],
        elastic_weight=(0.0, options.elastic_weight, None)[options.elastic_objective],
        presolve=use(options.presolves, "presolves" in options.given),
        lp_method=LpMethod[options.lp_method.upper()],
        crashes_for_dual="crash_option" in options.given or options.is_chosen("crash_tolerance"),
        interior=_interior_for_qp(options),
    )


def interior_use(options: SparseOptions) -> Use:
    return use(options.qp_solver == "Interior", "qp_solver" in options.given)


def _interior_for_qp(options: SparseOptions) -> Use:
    is_asked_for = options.lp_method == "Interior" and "qp_solver" not in options.given
    return Use.ALWAYS if is_asked_for else interior_use(options)


def use(is_wanted: bool, was_given: bool) -> Use:
    return Use.NEVER if not is_wanted else Use.ALWAYS if was_given else Use.IF_SUITABLE
