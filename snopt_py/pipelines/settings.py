"""From a solver's options to its sparse engine."""

from dataclasses import replace

from snopt_py.activeset.sparse_solver import Engine
from snopt_py.control.monitor import Watch
from snopt_py.linalg.lu.pivot_rules import Pivoting
from snopt_py.model.records import Listener
from snopt_py.options.sparse import SparseOptions
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings
from snopt_py.solvers.minos.options import MinosOptions
from snopt_py.solvers.registry import SOLVERS


def new_engine(program: Program, options: SparseOptions, listener: Listener, watch: Watch) -> Engine:
    kind: type[Engine] = SOLVERS[options.solver_name].load_engine()
    return kind(program, engine_settings(options), listener, watch)


def engine_settings(options: SparseOptions) -> Settings:
    sectioned = "partial_price" in options.given or not options.steepest_edge
    settings = Settings(
        feasibility_tolerance=options.feasibility_tolerance,
        optimality_tolerance=options.optimality_tolerance,
        pivot_tolerance=options.pivot_tolerance,
        pivoting=Pivoting(
            options.lu_pivoting,
            options.lu_factor_tolerance,
            options.lu_update_tolerance,
            options.lu_singularity_tolerance,
            options.lu_density_tolerance,
        ),
        crash_option=options.crash_option,
        crash_tolerance=options.crash_tolerance,
        check_frequency=options.check_frequency,
        expand_frequency=options.expand_frequency,
        factorization_frequency=options.factorization_frequency,
        iteration_limit=options.iterations_limit,
        steepest_edge=options.steepest_edge,
        sections=min(options.partial_price, max(options.shape.columns, 1)) if sectioned else 1,
        qp_solver=options.qp_solver,
        hessian_dimension=options.hessian_dimension,
        superbasics_limit=options.superbasics_limit,
        subspace_tolerance=options.subspace_tolerance,
        cg_tolerance=options.cg_tolerance,
        cg_iterations=options.cg_iterations,
    )
    if not isinstance(options, MinosOptions):
        return settings
    weight = 0.0 if options.shape.is_nonlinear else options.objective_weight
    return replace(settings, multiple_price=options.multiple_price, objective_weight=weight)
