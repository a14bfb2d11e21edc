"""The weight of the violations in nonlinear elastic mode (Gill, Murray and Saunders 2005, section 2.11).

It starts at  factor * (1 + |g|),  and then grows tenfold, a hundredfold and so on, up to a limit.
"""

from cython.cimports.snopt_py.linalg.vectors import max_norm

from snopt_py.control.monitor import Monitor
from snopt_py.model.records import Event
from snopt_py.nlp.functions.point import Point

LEAST_FACTOR, LARGEST_FACTOR = 1e-6, 1e10
DISTRUST = 1e6  # Both factors grow by this if the weight has proved too small.


class ElasticWeight:
    """The weight is 0 outside elastic mode, which only a problem with nonlinear rows can enter."""

    weight: float
    largest: float
    growth: float

    def __init__(self, factor: float, has_nonlinear_rows: bool, monitor: Monitor) -> None:
        self.factor = max(factor, LEAST_FACTOR)
        self.largest_factor = max(factor, LARGEST_FACTOR)
        self.has_nonlinear_rows = has_nonlinear_rows
        self.monitor = monitor
        self.leave()

    def can_start(self) -> bool:
        return self.has_nonlinear_rows and self.weight == 0

    def can_rise(self) -> bool:
        return self.weight < self.largest or self.can_start()

    def first_weight(self, point: Point) -> float:
        return self.factor * (1 + max_norm(point.gradient))

    def rise(self, point: Point) -> None:
        """Enter elastic mode, or raise the weight. That must be possible."""
        if self.weight:
            self.weight = min(self.growth * self.weight, self.largest)
            self.growth *= 10
            self.monitor.notify(Event.ELASTIC_WEIGHT, self.weight)
        else:
            self.weight = self.first_weight(point)
            self.largest = self.weight * self.largest_factor / self.factor
            self.monitor.notify(Event.ELASTIC_STARTS, self.weight)

    def leave(self, was_too_small: bool = False) -> None:
        """If the weight was too small, it starts higher next time, and may go higher."""
        self.weight = self.largest = 0.0
        self.growth = 10.0
        if was_too_small:
            self.factor, self.largest_factor = DISTRUST * self.factor, DISTRUST * self.largest_factor
