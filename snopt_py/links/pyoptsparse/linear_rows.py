"""Mending the linear rows that pyOptSparse passes, from its own description of the problem.

Each of its two faults would make us solve another problem than the user's, and call the answer optimal.

- Without nonlinear constraints, it passes off the first row as one. It gives that row the values of the
  constraint that was added first, which is another one if an equality was added later.
- It leaves the offsets of the variables out of the linear rows.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from snopt_py.model.problem import Vector


class LinearRows:
    """`usrfg` is a method of the optimizer. With any other caller, nothing is mended."""

    def __init__(self, usrfg: Callable[..., Any]) -> None:
        self.problem = getattr(getattr(usrfg, "__self__", None), "optProb", None)
        groups = list(self.problem.constraints.values()) if self.problem else []
        self.groups = [each for each in groups if each.linear]
        self.are_all = self.problem is not None and len(groups) == len(self.groups)
        self._row_of: dict[int, int] = {}  # It maps each constraint's number to its row.
        if self.problem and self.groups:
            order = self.problem.getOrdering(["ne", "ni", "le", "li"], oneSided=False)[0]
            self._row_of = {int(constraint): row for row, constraint in enumerate(order)}

    def mend_bounds(self, lower: Vector, upper: Vector) -> None:
        """They are those of the rows. They are made from the user's, in case a later version shifts them."""
        if not (self.problem and self.groups and self.problem.xOffset.any()):
            return
        for group in self.groups:
            shifts = group.linearJacobian @ self.problem.xOffset
            for k in np.flatnonzero(shifts).tolist():
                if (row := self._row_of.get(group.rs + k)) is not None:
                    for side, given in (lower, group.lower[k]), (upper, group.upper[k]):
                        if given is not None and abs(given) < 1e20:
                            side[row] = (given - shifts[k]) * self.problem.conScale[group.rs + k]

    def mend_multipliers(self, pi: Vector) -> None:
        """If all rows are linear, the first multiplier is reported as that of the first constraint."""
        if self.are_all and self.groups:
            pi[0] = pi[self._row_of[0]] if 0 in self._row_of else 0.0
