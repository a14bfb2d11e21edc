"""Minimizing until the answer holds for the unscaled problem, with tighter working tolerances if need be."""

from dataclasses import replace

from snopt_py.activeset.core.driver import Driver, Goal
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.records import Event
from snopt_py.model.solution import Solution
from snopt_py.qp.kkt_check import LEAST_ALLOWANCE, Accuracy, measure_accuracy
from snopt_py.qp.unscaling import unscale

TIGHTENING = 0.01
FINEST = 2e-12  # tightening stops here, unless a gain is certain
ROUNDS = 12


def minimize(problem: Problem, engine: Driver, goal: Goal) -> Solution:
    """If a round goes wrong, the last solution that met the user's tolerances stands, unless refuted."""
    accepted: Solution | None = None
    for _ in range(ROUNDS):
        solution = unscale(problem, engine, engine.minimize(goal))
        if solution.outcome not in (Outcome.OPTIMAL, Outcome.UNBOUNDED):
            if accepted is None or solution.outcome is Outcome.INTERRUPTED:
                return solution
            break
        accuracy = measure_accuracy(problem, engine, solution)
        if solution.outcome is Outcome.UNBOUNDED:
            if accuracy.primal <= 1:
                return solution
        elif accuracy.acceptable:
            accepted = solution
        elif accepted and accuracy.likely_effect <= 1 and _is_clearly_better(solution, accepted, engine):
            accepted = None
        if not _tighten(engine, accuracy):
            break
    if accepted is None:
        return replace(solution, outcome=Outcome.INACCURATE, ray=None)
    point = accepted.point._replace(iteration=solution.point.iteration)
    return replace(accepted, point=point, degenerate_steps=solution.degenerate_steps)


def _is_clearly_better(later: Solution, earlier: Solution, engine: Driver) -> bool:
    before, after = earlier.point.objective, later.point.objective
    gain = before - after if later.objective_unit > 0 else after - before
    tolerance = max(
        engine.settings.feasibility_tolerance, engine.settings.optimality_tolerance, LEAST_ALLOWANCE
    )
    return gain > tolerance * max(abs(before), 1.0)


def _tighten(engine: Driver, accuracy: Accuracy) -> bool:
    primal = max(accuracy.primal, accuracy.primal_effect) > 1 and engine.variables.tolerance > FINEST
    dual = max(accuracy.dual, accuracy.dual_effect) > 1 and engine.optimality_tolerance > FINEST
    dual = dual or (accuracy.sure_effect > 1 and engine.optimality_tolerance > FINEST**2)
    if primal:
        engine.variables.tolerance *= TIGHTENING
        engine.monitor.notify(Event.FEASIBILITY_TOLERANCE, engine.variables.tolerance)
    if dual:
        engine.optimality_tolerance *= TIGHTENING
        engine.monitor.notify(Event.OPTIMALITY_TOLERANCE, engine.optimality_tolerance)
    return primal or dual
