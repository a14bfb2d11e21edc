"""Scaling, and the first basis."""

from dataclasses import replace
from typing import Self

from snopt_py.options.declaration import DEFAULT, Derived, Integer, Real, Switch
from snopt_py.options.table import Options, by_problem


class ScalingAndCrash(Options):
    scale_option = Integer(
        "Scale option",
        by_problem(2, 1),
        "0 none, 1 the matrix, 2 large right-hand sides too",
        most=2,
        shorthands={"Scale No": 0, "Scale Yes": DEFAULT, "Scale linear variables": 1}
        | {"Scale nonlinear variables": 2, "Scale all variables": 2},
    )
    scale_tolerance = Real("Scale tolerance", 0.9, "nearer 1 allows more passes", within="(0, 1]")
    scale_print = Switch({"Scale print": True}, False, "lists the scales")
    crash_option = Integer(
        "Crash option",
        Derived("3, but the dual simplex method starts from the slacks", lambda _: 3),
        "0 slacks; 1, 2, 3 a triangular first basis",
        most=3,
    )
    crash_tolerance = Real(
        "Crash tolerance", 0.1, "the crash ignores entries this much smaller", within="[0, 1)"
    )
    start = Switch(
        {"Cold start": "Cold", "Warm start": "Warm"}, "Cold", "Warm start continues the previous run"
    )

    def keeping_hessian(self) -> Self:
        """Ask for a Hot start, if the solver has one and no kind of start was given."""
        if "start" in self.given or "Hot" not in type(self).start.shorthands.values():
            return self
        return replace(self, given={**self.given, "start": "Hot"})
