"""Records of the engine's state. Taking one changes nothing, so a log never alters a run."""

from typing import TYPE_CHECKING

import numpy as np

from snopt_py.model.records import Checkpoint, Iteration, Phase
from snopt_py.model.start import Start
from snopt_py.qp.farkas import violations

if TYPE_CHECKING:
    from snopt_py.activeset.core.driver import Driver


def iteration(engine: "Driver") -> Iteration:
    counters = engine.counters
    count, total = _infeasibilities(engine)
    return Iteration(
        number=counters.iterations,
        minor=None if engine.monitor.origin is None else engine.monitor.recent,
        phase=engine.phase or Phase.FEASIBILITY,
        elastic=engine.goal.elastic is not None,
        reduced_gradient=counters.reduced_gradient,
        entering=counters.entering,
        left_superbasics=counters.left_superbasics,
        left_basis=counters.left_basis,
        step=counters.length,
        pivot=counters.pivot,
        infeasibilities=count,
        sum_of_infeasibilities=total,
        objective=_objective(engine),
    )


def checkpoint(engine: "Driver") -> Checkpoint:
    count, total = _infeasibilities(engine)
    start = Start(np.array(engine.variables.state), engine.variables.value * engine.program.unit)
    return Checkpoint(start, engine.counters.iterations, count, total if count else _objective(engine))


def _infeasibilities(engine: "Driver") -> tuple[int, float]:
    if engine.variables.violated == 0 and engine.goal.elastic is None:
        return 0, 0.0
    amounts = violations(engine.variables)
    if engine.phase is Phase.FEASIBILITY:
        amounts[np.asarray(engine.variables.side) & np.asarray(engine.variables.elastic) != 0] = 0.0
    return int(np.count_nonzero(amounts)), float(amounts.sum())


def _objective(engine: "Driver") -> float:
    """The objective, with the elastic term if there is one. Alone, that term has weight 1."""
    program, variables, goal = engine.program, engine.variables, engine.goal
    x = np.asarray(variables.value)[: len(program.cost)]
    violation = 0.0 if goal.elastic is None else float(violations(variables) @ program.unit)
    if not goal.objective:
        return violation
    if engine.phase is Phase.QUADRATIC:
        value = 0.5 * (program.cost + np.asarray(variables.gradient)[: len(x)]) @ x
    else:
        value = (program.cost + 0.5 * program.hessian_times(x)) @ x
    return float(program.constant + program.objective_unit * (value + goal.weight * violation))
