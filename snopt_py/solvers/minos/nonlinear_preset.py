"""The settings of MINOS's methods for nonlinear problems. Only such a problem loads them."""

from functools import partial

from snopt_py.nlp.method import MethodMaker
from snopt_py.nlp.projected_lagrangian.iteration import ProjectedLagrangian
from snopt_py.nlp.projected_lagrangian.linearly_constrained import LinearlyConstrained
from snopt_py.nlp.projected_lagrangian.settings import LagrangianSettings
from snopt_py.solvers.minos.options import MinosOptions


def lagrangian_method(options: MinosOptions) -> MethodMaker:
    settings = LagrangianSettings(
        linesearch_tolerance=options.linesearch_tolerance,
        derivative_linesearch=options.derivative_linesearch,
        minor_damping=options.minor_damping,
        swap_tolerance=options.lu_swap_tolerance,
        uses_lagrangian=options.lagrangian,
        penalty=options.penalty_parameter,
        radius_of_convergence=options.radius_of_convergence,
        major_damping=options.major_damping,
        minor_iterations=options.minor_iterations,
        full_completion=options.full_completion,
        elastic_weight=options.elastic_weight,
    )
    return partial(
        ProjectedLagrangian if options.shape.nonlinear_rows else LinearlyConstrained, settings=settings
    )
