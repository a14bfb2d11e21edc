"""The records of the barrier method's iterations."""

import numpy as np

from snopt_py.model.flags import Flags
from snopt_py.model.records import BarrierStep, Checkpoint, Major
from snopt_py.model.start import BASIC, Start
from snopt_py.nlp.barrier.crossover import interior_start
from snopt_py.nlp.barrier.iteration import Barrier
from snopt_py.nlp.barrier.resumption import remembered
from snopt_py.nlp.snapshot import with_figure


def barrier_major(barrier: Barrier, number: int, iterations: int, with_memory: bool) -> Major:
    """Its linear rows need not hold, so they count towards the feasibility error."""
    path, errors, evaluator = barrier.path, barrier.errors.stated, barrier.path.form.evaluator
    latest, sign = barrier.latest, -1.0 if evaluator.problem.maximize else 1.0
    point = barrier.point.scaled(evaluator.units.inverse)
    objective = sign * point.objective if evaluator.sense else np.nan
    start = evaluator.units.inverse.start(interior_start(barrier))
    start.barrier_memory = remembered(barrier.main) if with_memory else None
    return Major(
        number=number,
        iterations=iterations,
        minors=min(number, 1),
        step=latest.length,
        evaluations=evaluator.evaluations,
        feasibility=max(errors.feasibility, errors.linear_feasibility),
        optimality=errors.optimality,
        is_feasible=errors.is_feasible,
        is_optimal=errors.is_optimal,
        objective=objective,
        flags=Flags.RESTORATION if latest.is_restoration else Flags.NONE,
        point=start,
        multipliers=sign * barrier.multipliers * evaluator.units.multiplier,
        gradient=sign * np.array(point.gradient),
        jacobian=point.jacobian,
        merit=objective,
        factor_nonzeros=path.newton.kkt.nonzeros,
        barrier_step=BarrierStep(latest.mu, latest.shift, latest.dual_length),
    )


def barrier_checkpoint(barrier: Barrier, record: Major) -> Checkpoint:
    """The barrier method has no basis, so that of the slacks is saved."""
    state = record.point.state.copy()
    state[len(barrier.point.x) :] = BASIC
    start = Start(state, record.point.value, True, record.multipliers)
    return with_figure(
        start, record.iterations, record.objective, barrier.conditions, barrier.point, barrier.errors
    )
