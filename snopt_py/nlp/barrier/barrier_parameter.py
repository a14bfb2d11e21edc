"""When the barrier parameter mu is chosen afresh at each step, and when it is held.

In free mode the quality function chooses it. That lasts while each iterate improves on all the earlier free
ones, in the objective or in the violation. Otherwise mu is held, and lowered only when its barrier problem is
solved, until the iterates improve again (Nocedal, Wachter and Waltz 2009, section 5). The monotone rule is
equation 7 of Wachter and Biegler (2006).
"""

from collections.abc import Callable

from snopt_py.nlp.barrier.standard_form import Trial

# A barrier problem is solved when its error is this multiple of mu.
SOLVED = 10.0
# Then mu is multiplied by the first number, or raised to the power of the second if that gives less.
LINEAR_FALL, SUPERLINEAR_FALL = 0.2, 1.5
HELD_SHARE = 0.8  # When free mode ends, mu is this share of the mean product of slack and dual.
MOST_GROWTH = 1e3  # It never exceeds this multiple of the first mean.
MARGIN = 1e-5  # An improvement must be this share of the error.


class BarrierParameter:
    def __init__(self, value: float, mean_product: float, may_be_free: bool) -> None:
        self.value, self.least, self.most = value, 0.0, MOST_GROWTH * mean_product
        self.may_be_free, self.is_free = may_be_free, False
        self._free_points: list[tuple[float, float]] = []

    @property
    def is_least(self) -> bool:
        """The least value moves with the objective, so a factor of two is allowed for."""
        return self.value <= 2 * self.least

    def update(self, trial: Trial, mean_product: float, error: Callable[[float], float]) -> None:
        """Choose the mode for the next step. `error` gives that of the barrier problem for any mu."""
        was_free, self.is_free = self.is_free, self.may_be_free and self._improves(trial, error(0.0))
        if self.is_free:
            self._free_points.append((trial.objective, trial.violation))
            return
        if was_free:
            self.value = max(min(HELD_SHARE * mean_product, self.most), self.least)
        while not self.is_least and error(self.value) <= SOLVED * self.value:
            self.lower()

    def lower(self) -> None:
        self.value = max(min(LINEAR_FALL * self.value, self.value**SUPERLINEAR_FALL), self.least)

    def _improves(self, trial: Trial, error: float) -> bool:
        margin = MARGIN * min(error, 1.0)
        return all(
            trial.objective + margin < objective or trial.violation + margin < violation
            for objective, violation in self._free_points
        )
