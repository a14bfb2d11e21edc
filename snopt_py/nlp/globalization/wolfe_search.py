"""A line search by safeguarded cubic interpolation, after More and Thuente (1994).

For a function f with f'(0) < 0, it seeks a step t that satisfies the strong Wolfe conditions

    f(t) <= f(0) + DECREASE t f'(0)    and    |f'(t)| <= tolerance |f'(0)|.

`best` is the origin or the lowest trial with sufficient decrease. The step grows until a trial `beyond`
brackets a minimizer. From then on f slopes down from `best` towards `beyond`, and each trial lies between
them and replaces one of them. Without derivatives, the slopes are those of an interpolating parabola.

Where rounding errors hide the change in f, the approximate Wolfe condition of Hager and Zhang (2005),
f'(t) <= (2 DECREASE - 1) f'(0), replaces the first condition. For a quadratic, the two are equivalent.
"""

from collections.abc import Callable
from math import inf, isfinite, isnan, nan, sqrt
from typing import NamedTuple

DECREASE = 1e-4  # A step must achieve this fraction of the decrease that the first slope predicts.
MOST_TRIALS = 25  # One search evaluates the function at most this often.
NEAREST, FURTHEST = 0.05, 0.9  # A trial lies between these fractions of the way across the bracket.
LEAST_GROWTH, MOST_GROWTH = 1.05, 10.0  # Extrapolation multiplies the step by a factor between these.
NARROWEST = 1e-3  # The search ends once the bracket is this narrow relative to the best step.
BACKTRACK = 0.25  # A step to where the function is undefined shrinks by this factor.


class Trial(NamedTuple):
    """The value is infinite where the function is undefined. Without derivatives the slope is NaN."""

    step: float
    value: float
    slope: float = nan


class Search(NamedTuple):
    """The first trial step, the limits on the others, and the accuracy that is sought."""

    first: float
    shortest: float  # A smaller change in the step does not move the point.
    longest: float
    tolerance: float  # It bounds the final slope relative to that at the origin.
    noise: float  # A smaller change in the value may be a rounding error.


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
        elif abs(beyond.step - best.step) <= max(search.shortest, NARROWEST * best.step):
            break
        elif beyond.value < inf:
            step = _interpolate(best, beyond)
        elif best.step > 0:
            break
        else:
            step = BACKTRACK * beyond.step
    return best.step


def _is_improvement(trial: Trial, best: Trial, origin: Trial, noise: float) -> bool:
    """Test for sufficient decrease, on the slopes if noise hides the change in value."""
    predicted = trial.step * origin.slope
    if -predicted <= noise and abs(trial.value - origin.value) <= noise:
        return trial.slope <= -(1 - 2 * DECREASE) * origin.slope
    return trial.value <= origin.value + DECREASE * predicted and trial.value < best.value


def _with_estimated_slopes(best: Trial, trial: Trial, origin: Trial) -> tuple[Trial, Trial]:
    """Take slopes from the parabola through the three points, or through two with the origin's slope."""
    chord = (trial.value - best.value) / (trial.step - best.step)
    first_chord = (best.value - origin.value) / best.step if best.step else origin.slope
    bend = (chord - first_chord) * (trial.step - best.step) / trial.step
    return best._replace(slope=chord - bend), trial._replace(slope=chord + bend)


def _interpolate(best: Trial, beyond: Trial) -> float:
    """Return the next step within the bracket.

    A steep far end draws the cubic's minimizer towards it. If that end is the higher one, and the parabola
    that ignores its slope has a nearer minimizer, the two minimizers are averaged.
    """
    width = beyond.step - best.step
    fraction = _cubic_minimizer(best, beyond)
    rise = beyond.value - best.value - best.slope * width
    if beyond.value > best.value and rise > 0:
        by_parabola = -0.5 * best.slope * width / rise
        if isnan(fraction):
            fraction = by_parabola
        elif not fraction < by_parabola:
            fraction = 0.5 * (fraction + by_parabola)
    return best.step + width * (0.5 if isnan(fraction) else min(max(fraction, NEAREST), FURTHEST))


def _extrapolate(before: Trial, best: Trial, least_growth: float) -> float:
    fraction = _cubic_minimizer(before, best)
    step = before.step + fraction * (best.step - before.step) if fraction > 1 else inf
    return min(max(step, max(least_growth, LEAST_GROWTH) * best.step), MOST_GROWTH * best.step)


def _cubic_minimizer(start: Trial, end: Trial) -> float:
    """Return the Hermite cubic's minimizer as a fraction of the way from start to end, or else NaN."""
    width = end.step - start.step
    first, last = start.slope * width, end.slope * width
    mixed = first + last - 3 * (end.value - start.value)
    square = mixed * mixed - first * last
    if not 0 <= square < inf:
        return nan
    denominator = last - first + 2 * sqrt(square)
    return 1 - (last + sqrt(square) - mixed) / denominator if denominator else nan
