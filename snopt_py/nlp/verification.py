"""When the user's derivatives are checked: at the first point, and at the last one of a failed run."""

from snopt_py.model.records import Comparison, DerivativeCounts, Listener
from snopt_py.nlp.functions.derivative_check import Verifier
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.functions.second_derivatives import are_taped
from snopt_py.nlp.plan import NlpPlan


def check_first_point(evaluator: Evaluator, plan: NlpPlan, sample: Sample, listener: Listener) -> None:
    """The sample must be in the user's units. A derivative that is clearly wrong may raise Halt."""
    wanted = plan.derivatives
    is_routine = wanted.objective_columns is None and wanted.constraint_columns is None
    if is_routine and not listener.wants_progress and are_taped(evaluator.original):
        return  # A tape's derivatives are right, so the test would only be for the log.
    verifiers = _verifiers(evaluator, plan, sample)
    if listener.wants_progress:
        counts = {verifier.function.is_objective: verifier.count() for verifier in verifiers}
        listener.hear(DerivativeCounts(counts.get(True, (0, 0)), counts.get(False, (0, 0))))
    for verifier in verifiers if wanted.is_checked_cheaply else ():
        verifier.test_cheaply(listener)
    for verifier in verifiers:
        columns = wanted.objective_columns if verifier.function.is_objective else wanted.constraint_columns
        if columns is not None:
            verifier.verify(columns, listener)


def wrong_derivative(evaluator: Evaluator, plan: NlpPlan, last: Point) -> Comparison | None:
    """A derivative may be right at the first point and wrong at the last. A tape's are always right."""
    if not plan.derivatives.is_checked_cheaply or are_taped(evaluator.original):
        return None
    verifiers = _verifiers(evaluator, plan, last.scaled(evaluator.units.inverse))
    culprits = filter(None, (verifier.find_culprit() for verifier in verifiers))
    return max(culprits, key=lambda each: each.error, default=None)


def _verifiers(evaluator: Evaluator, plan: NlpPlan, sample: Sample) -> list[Verifier]:
    return [
        Verifier(evaluator, function, sample, plan.tolerances.linear)
        for function in evaluator.differences
        if (sample.has_objective if function.is_objective else sample.has_constraints)
    ]
