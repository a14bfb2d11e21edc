"""A second opinion on each verdict that first derivatives at one point cannot settle.

`confirm` only decides. It returns the decision, and what to remember for the next time.
"""

from math import inf
from typing import NamedTuple

from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event
from snopt_py.model.status import STATUS
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.functions.units import Units

DISTINCT = 1e-6  # A smaller relative change, in x or in what is minimized, counts as none.
MOST_RETURNS = 2


class Ending(NamedTuple):
    """The state in which a method reached its verdict."""

    verdict: Outcome
    point: Point
    is_feasible: bool
    violation: float
    was_minimizing: bool  # It has taken steps that the objective had a say in.


class PointsSeen(NamedTuple):
    first: Point
    has_objective: bool
    feasible: Point | None = None  # This is the latest point that was feasible beyond doubt.
    pending: Outcome | None = None  # This verdict stands once a feasible point is found.
    perturbed_at: float = inf  # This is the level that the latest perturbation had to beat.
    returns: int = 0
    trap: Point | None = None  # Here the violations could fall no further, though a feasible point is known.
    stationary_level: float = inf  # This was the objective where a probe last found a decrease.
    descents: int = 0  # So many probes have found one.
    pursuit_ends: float = inf  # Negligible gains are pursued until the method has this age.

    def scaled(self, units: Units) -> "PointsSeen":
        return self._replace(
            first=self.first.scaled(units),
            feasible=self.feasible and self.feasible.scaled(units),
            trap=self.trap and self.trap.scaled(units),
            perturbed_at=inf,
            stationary_level=self.stationary_level / units.objective,
        )


class Accept(NamedTuple):
    outcome: Outcome
    point: Point | None = None  # If it is given, the run ends there.


class Restart(NamedTuple):
    """Forget what has been learned, and go on from this point."""

    point: Point
    with_objective: bool
    event: Event


class Perturb(NamedTuple):
    """Minimize the violations from a point nearby. If there is none, the verdict stands."""


Decision = Accept | Restart | Perturb


def confirm(ending: Ending, seen: PointsSeen) -> tuple[Decision, PointsSeen]:
    verdict = ending.verdict
    if verdict is Outcome.FEASIBLE and seen.has_objective:
        seen = seen._replace(feasible=ending.point)
        return (Accept(seen.pending), seen) if seen.pending else _return_to(ending.point, seen)
    if verdict is Outcome.NONLINEAR_INFEASIBLE:
        if seen.feasible:
            return _return_to(seen.feasible, seen._replace(trap=ending.point))
        return _confirm_infeasible(ending, seen)
    if STATUS[verdict] == "unbounded":
        return _confirm_unbounded(ending, seen)
    return Accept(verdict), seen


def _confirm_unbounded(ending: Ending, seen: PointsSeen) -> tuple[Decision, PointsSeen]:
    """Far out, rounding can hide a violation. So some point nearer the start must be feasible."""
    if seen.feasible is None:
        return Restart(seen.first, False, Event.SEEKING_FEASIBILITY), seen._replace(pending=ending.verdict)
    goes_back = ending.verdict is Outcome.UNBOUNDED and not ending.is_feasible
    return Accept(ending.verdict, seen.feasible if goes_back else None), seen


def _return_to(feasible: Point, seen: PointsSeen) -> tuple[Decision, PointsSeen]:
    """The problem is feasible, so the objective had too much weight against the violations."""
    seen = seen._replace(returns=seen.returns + 1)
    if seen.returns > MOST_RETURNS:
        return Accept(Outcome.NO_PROGRESS), seen
    return Restart(feasible, seen.has_objective, Event.RETURNING), seen


def _confirm_infeasible(ending: Ending, seen: PointsSeen) -> tuple[Decision, PointsSeen]:
    """The objective may have led the wrong way, so minimize the violations alone. Then rule out a saddle."""
    if ending.was_minimizing and seen.first.gradient.any():
        return Restart(seen.first, False, Event.OBJECTIVE_DROPPED), seen
    decision = Perturb() if _is_lower(ending.violation, seen) else Accept(ending.verdict)
    return decision, seen._replace(perturbed_at=ending.violation)


def _is_lower(level: float, seen: PointsSeen) -> bool:
    return level < seen.perturbed_at - DISTINCT * (1 + abs(level))
