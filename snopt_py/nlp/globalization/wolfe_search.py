"""A step that satisfies the strong Wolfe conditions, by safeguarded interpolation (More and Thuente 1994)."""

from collections.abc import Callable
from math import inf, isfinite, isnan, nan, sqrt
from typing import NamedTuple

DECREASE = 1e-4  # the share of the predicted decrease that a step must achieve
MOST_TRIALS = 25
NEAREST, FURTHEST = 0.05, 0.9  # where in an interval the next trial may lie
MOST_GROWTH = 10.0
RETREAT = 0.25  # from where the function is undefined


class Trial(NamedTuple):
    """The value is infinite where the function is undefined. Without derivatives the slope is NaN."""

    step: float
    value: float
    slope: float = nan


class Search(NamedTuple):
    first: float
    shortest: float  # any less changes nothing
    longest: float
    tolerance: float  # on the slope, beside the first
    noise: float  # in the values


def find_step(function: Callable[[float], Trial], origin: Trial, search: Search) -> float:
    """Return the best step that was tried, or 0 if none gave a decrease."""
    best, beyond, step = origin, None, search.first
    for _ in range(MOST_TRIALS):
        trial = function(step)
        has_slope = not isnan(trial.slope)
        if not has_slope and isfinite(trial.value):
            best, trial = _with_estimated_slopes(best, trial, origin)

        if not _is_improvement(trial, best, origin, search.noise * has_slope):
            beyond = trial
        elif abs(trial.slope) <= -search.tolerance * origin.slope:
            return step
        else:
            beyond = best if trial.slope * (step - best.step) > 0 else beyond
            best, before = trial, best

        if beyond is None:
            if step >= search.longest:
                break
            step = min(_extrapolate(before, best, 1 + search.tolerance), search.longest)
        elif abs(beyond.step - best.step) <= max(search.shortest, 1e-3 * best.step):
            break
        elif beyond.value < inf:
            step = _interpolate(best, beyond)
        elif best.step > 0:
            break
        else:
            step = RETREAT * beyond.step
    return best.step


def _is_improvement(trial: Trial, best: Trial, origin: Trial, noise: float) -> bool:
    """Where noise hides the change in value, the slopes imply it (Hager and Zhang 2005)."""
    predicted = trial.step * origin.slope
    if -predicted <= noise and abs(trial.value - origin.value) <= noise:
        return trial.slope <= -(1 - 2 * DECREASE) * origin.slope
    return trial.value <= origin.value + DECREASE * predicted and trial.value < best.value


def _with_estimated_slopes(best: Trial, trial: Trial, origin: Trial) -> tuple[Trial, Trial]:
    """From the parabola through the three points, or through two and the origin's slope."""
    chord = (trial.value - best.value) / (trial.step - best.step)
    first_chord = (best.value - origin.value) / best.step if best.step else origin.slope
    bend = (chord - first_chord) * (trial.step - best.step) / trial.step
    return best._replace(slope=chord - bend), trial._replace(slope=chord + bend)


def _interpolate(best: Trial, beyond: Trial) -> float:
    """A steep far end drags the cubic towards it, so the parabola that ignores its slope has a say."""
    width = beyond.step - best.step
    share = _cubic_minimizer(best, beyond)
    rise = beyond.value - best.value - best.slope * width
    if beyond.value > best.value and rise > 0:
        by_parabola = -0.5 * best.slope * width / rise
        share = share if share < by_parabola else by_parabola if isnan(share) else 0.5 * (share + by_parabola)
    return best.step + width * (0.5 if isnan(share) else min(max(share, NEAREST), FURTHEST))


def _extrapolate(before: Trial, best: Trial, least_growth: float) -> float:
    share = _cubic_minimizer(before, best)
    step = before.step + share * (best.step - before.step) if share > 1 else inf
    return min(max(step, max(least_growth, 1.05) * best.step), MOST_GROWTH * best.step)


def _cubic_minimizer(start: Trial, end: Trial) -> float:
    """As a share of the way from start to end, or NaN if there is none."""
    width = end.step - start.step
    first, last = start.slope * width, end.slope * width
    mixed = first + last - 3 * (end.value - start.value)
    square = mixed * mixed - first * last
    if not 0 <= square < inf:
        return nan
    denominator = last - first + 2 * sqrt(square)
    return 1 - (last + sqrt(square) - mixed) / denominator if denominator else nan
