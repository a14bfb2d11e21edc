"""The weight of the violations in nonlinear elastic mode (Gill, Murray and Saunders 2005, section 2.11)."""

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.model.records import Event
from snopt_py.nlp.functions.evaluator import Point

LEAST_FACTOR, LARGEST_FACTOR = 1e-6, 1e10  # of the objective's gradient
DISTRUST = 1e6
SOLVED = 1e-3  # an elastic problem this near optimality shows whether its weight suffices


class Elastic:
    """The weight is 0 outside the mode."""

    def __init__(self, factor: float, is_possible: bool, monitor: Monitor) -> None:
        self.factor = max(factor, LEAST_FACTOR)
        self.largest_factor = max(factor, LARGEST_FACTOR)
        self.is_possible = is_possible
        self.monitor = monitor
        self.leave()

    def leave(self, was_too_light: bool = False) -> None:
        """If it was, start later next time, and go higher."""
        self.weight = self.largest = 0.0
        self.growth = 10.0
        if was_too_light:
            self.factor, self.largest_factor = DISTRUST * self.factor, DISTRUST * self.largest_factor

    def first_weight(self, point: Point) -> float:
        return self.factor * (1 + float(np.abs(point.gradient).max(initial=0.0)))

    def start(self, point: Point) -> bool:
        if self.weight or not self.is_possible:
            return False
        self.weight = self.first_weight(point)
        self.largest = self.weight * self.largest_factor / self.factor
        self.monitor.notify(Event.ELASTIC_STARTS, self.weight)
        return True

    def strengthen(self, point: Point) -> bool:
        """Start the mode, or raise the weight by more each time. Return False if it can go no higher."""
        if self.weight >= self.largest:
            return self.start(point)
        self.weight = min(self.growth * self.weight, self.largest)
        self.growth *= 10
        self.monitor.notify(Event.ELASTIC_WEIGHT, self.weight)
        return True
