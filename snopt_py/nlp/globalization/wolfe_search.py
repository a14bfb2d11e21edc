"""A line search by safeguarded cubic interpolation, after More and Thuente (1994).

For a function f with f'(0) < 0, it seeks a step t that satisfies the strong Wolfe conditions

    f(t) <= f(0) + DECREASE t f'(0)    and    |f'(t)| <= tolerance |f'(0)|.

`best` is the origin or the lowest trial with sufficient decrease. The step grows until a trial `beyond`
brackets a minimizer. From then on f slopes down from `best` towards `beyond`, and each trial lies between
them and replaces one of them. Without derivatives, the slopes are those of an interpolating parabola.

Where rounding errors hide the change in f, the approximate Wolfe condition of Hager and Zhang (2005),
f'(t) <= (2 DECREASE - 1) f'(0), replaces the first condition. For a quadratic, the two are equivalent.
"""

import cython
from cython.cimports.libc.math import INFINITY, NAN, fabs, isfinite, isnan, sqrt

DECREASE = 1e-4  # A step must achieve this fraction of the decrease that the first slope predicts.
MOST_TRIALS = 25  # One search evaluates the function at most this often.
NEAREST, FURTHEST = 0.05, 0.9  # A trial lies between these fractions of the way across the bracket.
LEAST_GROWTH, MOST_GROWTH = 1.05, 10.0  # Extrapolation multiplies the step by a factor between these.
NARROWEST = 1e-3  # The search ends once the bracket is this narrow relative to the best step.
BACKTRACK = 0.25  # A step to where the function is undefined shrinks by this factor.


class Trial:
    """The value is infinite where the function is undefined. Without derivatives the slope is NaN."""

    step: float
    value: float
    slope: float

    def become(self, other: "Trial") -> None:
        self.step, self.value, self.slope = other.step, other.value, other.slope


class WolfeSearch:
    """A subclass supplies the function. Before a search, the caller sets the `origin` and these:

    first, longest      the first trial step, and the limit on the others
    shortest            a change in the step that is too small to move the point
    tolerance           the bound on the final slope, relative to that at the origin
    noise               a change in the value that may be a rounding error
    """

    first: float
    longest: float
    shortest: float
    tolerance: float
    noise: float

    def __init__(self) -> None:
        self.origin, self.trial, self.best, self.before, self.beyond = (
            Trial(),
            Trial(),
            Trial(),
            Trial(),
            Trial(),
        )

    def evaluate(self, trial: Trial) -> None:
        """Set the value and the slope at the trial's step. A compiled subclass overrides `_evaluate`."""
        raise NotImplementedError

    def search(self) -> float:
        return self.find_step()

    def find_step(self) -> float:
        """Return the best step that was tried, or 0 if none gave a decrease."""
        self.best.become(self.origin)
        step, is_bracketed = self.first, False
        for _ in range(MOST_TRIALS):
            self.trial.step, self.trial.slope = step, NAN
            self._evaluate(self.trial)
            has_slope = not isnan(self.trial.slope)
            if not has_slope and isfinite(self.trial.value):
                _estimate_slopes(self.best, self.trial, self.origin)
            if not _is_improvement(self.trial, self.best, self.origin, self.noise if has_slope else 0.0):
                self.beyond.become(self.trial)
                is_bracketed = True
            else:
                self._keep()
                if fabs(self.trial.slope) <= -self.tolerance * self.origin.slope:
                    return step
                if self.trial.slope * (step - self.best.step) > 0:
                    self.beyond.become(self.best)
                    is_bracketed = True
                self.before.become(self.best)
                self.best.become(self.trial)

            if not is_bracketed:
                if step >= self.longest:
                    break
                step = min(_extrapolate(self.before, self.best, 1 + self.tolerance), self.longest)
            elif fabs(self.beyond.step - self.best.step) <= max(self.shortest, NARROWEST * self.best.step):
                break
            elif self.beyond.value < INFINITY:
                step = _interpolate(self.best, self.beyond)
            elif self.best.step > 0:
                break
            else:
                step = BACKTRACK * self.beyond.step
        return self.best.step

    def _evaluate(self, trial: Trial) -> int:
        with cython.gil:
            self.evaluate(trial)
        return 0

    def _keep(self) -> None:
        """The latest trial is the best so far."""


def _is_improvement(trial: Trial, best: Trial, origin: Trial, noise: float) -> bool:
    """Test for sufficient decrease, on the slopes if noise hides the change in value."""
    predicted = trial.step * origin.slope
    if -predicted <= noise and fabs(trial.value - origin.value) <= noise:
        return trial.slope <= -(1 - 2 * DECREASE) * origin.slope
    return trial.value <= origin.value + DECREASE * predicted and trial.value < best.value


def _estimate_slopes(best: Trial, trial: Trial, origin: Trial) -> None:
    """Take slopes from the parabola through the three points, or through two with the origin's slope."""
    chord = (trial.value - best.value) / (trial.step - best.step)
    first_chord = (best.value - origin.value) / best.step if best.step else origin.slope
    bend = (chord - first_chord) * (trial.step - best.step) / trial.step
    best.slope, trial.slope = chord - bend, chord + bend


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
    step = before.step + fraction * (best.step - before.step) if fraction > 1 else INFINITY
    return min(max(step, max(least_growth, LEAST_GROWTH) * best.step), MOST_GROWTH * best.step)


def _cubic_minimizer(start: Trial, end: Trial) -> float:
    """Return the Hermite cubic's minimizer as a fraction of the way from start to end, or else NaN."""
    width = end.step - start.step
    first, last = start.slope * width, end.slope * width
    mixed = first + last - 3 * (end.value - start.value)
    square = mixed * mixed - first * last
    if not 0 <= square < INFINITY:
        return NAN
    denominator = last - first + 2 * sqrt(square)
    return 1 - (last + sqrt(square) - mixed) / denominator if denominator else NAN
