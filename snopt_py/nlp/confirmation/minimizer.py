"""Whether a feasible point at which a method has converged, or has stalled, is a minimizer.

The probe decides both ways. It sends the method on if there is more to gain, however small the errors. And it
excuses stated errors that are large only because of the units, unless the user chose their tolerance.
"""

from math import inf

import numpy as np

from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event
from snopt_py.nlp.confirmation.descent_probe import Finding, probe
from snopt_py.nlp.confirmation.neighbourhood import Neighbourhood
from snopt_py.nlp.confirmation.polish import polish
from snopt_py.nlp.method import Method
from snopt_py.nlp.tolerances import NEARLY

FEW_DESCENTS, MOST_DESCENTS = 4, 30
TIGHTENING, TIGHTEST = 1e-2, 1e-6  # A decrease that was missed tightens the tolerance, down to this share.
CLEAR_GAIN = 1e-3  # No slight violation of an inactive row explains this share of the objective's scale.
# A start far away can make a real gain look negligible. While such gains are pursued, the objective's
# variation counts as at most this multiple of its value. A pursuit may take so many iterations.
PURSUED_VARIATION, LONGEST_PURSUIT = 1e4, 100
ROUNDING_LEVEL = 1e-4  # A point that may yet improve must have this share of the tolerance to be excused.


def confirm_minimizer(method: Method, verdict: Outcome) -> Outcome | None:
    """Return the outcome of the run, or None if the method is to go on."""
    if verdict is Outcome.OPTIMAL and method.point is method.first and method.is_minimizer:
        return verdict
    method.measure()
    conditions, point, multipliers = method.conditions, method.point, method.multipliers
    around = Neighbourhood(conditions, point, multipliers, method.seen.descents < FEW_DESCENTS)
    finding = probe(around, method.hessians, method.seen.first.x, method.monitor.watch)

    if finding.better:
        level = point.objective + float(np.abs(multipliers) @ conditions.violations(point.activity))
        gain = point.objective - finding.better.objective
        if finding.is_far:
            _pursue(method, max(abs(level), gain))
        # Along curved rows a gain is only an estimate. It is refuted if the method has come back from there.
        # So is a slight gain, unless it leaves a saddle at no cost in feasibility. Saddles may share a level.
        is_sure = finding.is_saddle and conditions.total_violation(
            finding.better
        ) <= conditions.total_violation(point)
        is_slight = gain < CLEAR_GAIN * around.scale and not is_sure
        is_estimate = multipliers[conditions.is_nonlinear].any() or is_slight
        if finding.is_far or not (
            is_estimate and abs(level - method.seen.stationary_level) < finding.worthwhile
        ):
            return _descend(method, verdict, finding, level)

    is_idle = method.is_idle()
    if verdict is Outcome.OPTIMAL or _is_stationary(method, finding):
        _polish(method, finding, around)
        is_settled = not (is_idle or finding.is_refuted)
        if not _may_be_endless_valley(method, finding) and _is_accurate(method, is_settled):
            return Outcome.OPTIMAL
        verdict = Outcome.INACCURATE
    if is_idle and not method.reached_limit:
        method.go_on_from(method.point)
        return None
    return verdict


def end_long_pursuit(method: Method) -> None:
    """An objective that still falls is one that tends to zero slowly, so the usual tests apply again."""
    if method.age >= (seen := method.seen).pursuit_ends:
        method.seen = seen._replace(pursuit_ends=inf, descents=max(seen.descents, FEW_DESCENTS))
        method.evaluator.most_variation = 1.0
        method.conditions.optimality_tolerance = method.conditions.tolerances.optimality


def _pursue(method: Method, level: float) -> None:
    method.evaluator.most_variation = PURSUED_VARIATION * level * method.evaluator.units.objective
    method.seen = method.seen._replace(
        pursuit_ends=min(method.seen.pursuit_ends, method.age + LONGEST_PURSUIT)
    )


def _descend(method: Method, verdict: Outcome, finding: Finding, level: float) -> Outcome | None:
    seen, conditions = method.seen, method.conditions
    if method.reached_limit or seen.descents >= MOST_DESCENTS:
        return method.reached_limit or (Outcome.INACCURATE if verdict is Outcome.OPTIMAL else verdict)
    method.seen = seen._replace(stationary_level=level, descents=seen.descents + 1)
    if verdict is Outcome.OPTIMAL and not finding.is_saddle:
        tighter = TIGHTENING * conditions.optimality_tolerance
        conditions.optimality_tolerance = max(tighter, TIGHTEST * conditions.tolerances.optimality)
    method.monitor.notify(Event.NEGATIVE_CURVATURE if finding.is_saddle else Event.DECREASE_LEFT)
    method.go_on_from(method.evaluator.with_new_intervals(finding.better or method.point))
    return None


def _is_stationary(method: Method, finding: Finding) -> bool:
    """Judge a point that has not passed the tests, now that its curvature is known."""
    conditions = method.conditions
    if not method.multipliers[conditions.is_nonlinear].any():
        conditions.curvature = finding.curvature
    method.measure()
    errors, tolerance = method.errors, conditions.tolerances.optimality
    if finding.is_conclusive and errors.stated.is_optimal:
        return True
    return not finding.has_promise and errors.optimality <= (NEARLY if finding.is_complete else 1) * tolerance


def _polish(method: Method, finding: Finding, around: Neighbourhood) -> None:
    if finding.model and not method.errors.stated.is_optimal:
        polished = polish(
            method.conditions,
            finding.model,
            around.size[: around.n],
            method.point,
            method.multipliers,
            finding.worthwhile,
        )
        if polished is not method.point:
            method.go_on_from(polished)
            method.observe()


def _may_be_endless_valley(method: Method, finding: Finding) -> bool:
    """Far down such a valley, the rounding errors of its walls hide the slope of its floor."""
    if method.errors.stated.is_optimal or finding.model is None:
        return False
    return method.horizon.has_been_passed(method.point) and not np.all(finding.model.curvatures)


def _is_accurate(method: Method, is_settled: bool) -> bool:
    """Whether the stated errors are within their tolerances, or can be excused at a point so settled."""
    errors, tolerances = method.errors, method.plan.tolerances
    if errors.stated.is_feasible and errors.stated.is_optimal:
        return True
    can_do_no_better = is_settled or errors.optimality <= ROUNDING_LEVEL * tolerances.optimality
    is_excused = errors.stated.is_optimal or (can_do_no_better and not tolerances.is_optimality_given)
    if not (is_excused and (errors.stated.is_feasible or method.may_excuse_violations())):
        return False
    method.monitor.notify(Event.AS_ACCURATE_AS_POSSIBLE)
    return True
