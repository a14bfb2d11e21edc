"""Copies of an active-set method's state. Taking one changes nothing, so a log never alters a run."""

import numpy as np

from snopt_py.activeset.core.variables import Variables
from snopt_py.control.monitor import Monitor
from snopt_py.model.records import Iteration, Phase
from snopt_py.qp.result import QpResult


def copy_variables(variables: Variables, out: QpResult) -> None:
    """The goal of `out` must be set already."""
    out.value[:], out.state[:] = variables.value, variables.state
    out.gradient[:], out.phase_gradient[:] = variables.gradient, variables.cost
    out.objective_weight, out.elastic_weight = variables.objective_weight, variables.elastic_weight
    out.feasibility_tolerance = variables.tolerance
    if variables.violated or out.goal.is_elastic:
        side = np.asarray(variables.side)
        outside = np.maximum(variables.lower - out.value, out.value - variables.upper)
        out.violation[:] = np.where(side != 0, np.maximum(outside, 0.0), 0.0)
        out.is_relaxed[:] = side & np.asarray(variables.elastic) != 0
    else:
        out.violation[:], out.is_relaxed[:] = 0.0, False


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
    )
