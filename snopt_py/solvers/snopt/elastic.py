"""The weight of the violations in nonlinear elastic mode (Gill, Murray and Saunders 2005, section 2.11)."""

import numpy as np

from snopt_py.activeset.monitor import Monitor
from snopt_py.model.records import Event
from snopt_py.solvers.evaluator import Point

MOST_GROWTH = 1e6
LEAST_FACTOR = 1e-6


class Elastic:
    """The weight is 0 until the mode starts. It then lasts for the rest of the run."""

    def __init__(self, factor: float, monitor: Monitor) -> None:
        self.factor = max(factor, LEAST_FACTOR)
        self.monitor = monitor
        self.weight = self.largest = 0.0
        self.growth = 1.0

    def first_weight(self, point: Point) -> float:
        return self.factor * (1 + float(np.abs(point.gradient).max(initial=0.0)))

    def strengthen(self, point: Point) -> bool:
        """Start the mode, or raise the weight by more each time. Return False if it can go no higher."""
        self.largest = (
            max(self.largest, MOST_GROWTH * self.first_weight(point) * max(1.0, 1e4 / self.factor))
            if not self.weight
            else self.largest
        )
        if self.weight >= self.largest:
            return False
        event = Event.ELASTIC_WEIGHT if self.weight else Event.ELASTIC_STARTS
        self.weight = min(self.growth * (self.weight or self.first_weight(point)), self.largest)
        self.growth *= 10
        self.monitor.notify(event, self.weight)
        return True
