"""Copies of an active-set method's state. Taking one changes nothing, so a log never alters a run."""

from cython.cimports.snopt_py.linalg.vectors import excess

from snopt_py.activeset.core.variables import Variables
from snopt_py.control.monitor import Monitor
from snopt_py.model.phase import Phase
from snopt_py.model.records import Iteration
from snopt_py.qp.result import QpResult


def copy_variables(variables: Variables, out: QpResult) -> None:
    """The goal of `out` must be set already."""
    out.objective_weight, out.elastic_weight = variables.objective_weight, variables.elastic_weight
    out.feasibility_tolerance = variables.tolerance
    has_sides = variables.violated > 0 or out.goal.is_elastic
    for j in range(variables.size):
        out.value[j], out.state[j] = variables.value[j], variables.state[j]
        out.gradient[j], out.phase_gradient[j] = variables.gradient[j], variables.cost[j]
        side = variables.side[j] if has_sides else 0
        out.violation[j] = excess(out.value[j], variables.lower[j], variables.upper[j]) if side else 0.0
        out.is_relaxed[j] = side & variables.elastic[j] != 0


def iteration_record(point: QpResult, monitor: Monitor) -> Iteration:
    """Return the figures that every method has. Each adds its own."""
    counters, (count, total) = monitor.counters, point.infeasibilities()
    return Iteration(
        number=counters.iterations,
        minor=monitor.minor,
        phase=point.phase or Phase.FEASIBILITY,
        elastic=point.goal.is_elastic,
        reduced_gradient=counters.reduced_gradient,
        entering=counters.entering,
        left_superbasics=counters.left_superbasics,
        left_basis=counters.left_basis,
        step=counters.length,
        pivot=counters.pivot,
        infeasibilities=count,
        sum_of_infeasibilities=total,
        objective=point.objective(),
        has_objective=point.goal.objective or point.goal.is_elastic,
    )
