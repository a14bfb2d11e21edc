"""Scaling, and the first basis."""

from dataclasses import replace
from typing import Self

from snopt_py.options.declaration import DEFAULT, Derived, Integer, Real, Switch
from snopt_py.options.table import Options, by_problem


class ScalingAndCrash(Options):
    scale_option = Integer(
        "Scale option",
        by_problem(2, 1),
        "How the problem is scaled: 0 not at all, 1 by rows and columns, 2 also so that large right-hand "
        "sides shrink. Results are always in your units.",
        most=2,
        shorthands={"Scale No": 0, "Scale Yes": DEFAULT, "Scale linear variables": 1}
        | {"Scale nonlinear variables": 2, "Scale all variables": 2},
    )
    scale_tolerance = Real(
        "Scale tolerance",
        0.9,
        "Scaling ends when a pass fails to narrow the spread of the matrix's entries by this factor. Values "
        "near 1 allow more passes.",
        within="(0, 1]",
    )
    scale_print = Switch(
        {"Scale print": True}, False, "This lists the scale of each row and column in the PRINT file."
    )
    crash_option = Integer(
        "Crash option",
        Derived("3, but the dual simplex method starts from the slacks", lambda _: 3),
        "How the first basis is chosen. 0 takes the slacks. 1 replaces those of equality rows by columns, 2 "
        "those of violated inequalities too, and 3 does the equalities and then the violated inequalities.",
        most=3,
    )
    crash_tolerance = Real(
        "Crash tolerance",
        0.1,
        "While the first basis is chosen, an entry is ignored if it is below this share of the largest in "
        "its column.",
        within="[0, 1)",
    )
    start = Switch(
        {"Cold start": "Cold", "Warm start": "Warm"},
        "Cold",
        "Cold start begins afresh. Warm start begins from the basis of the previous block's run.",
    )

    def keeping_hessian(self) -> Self:
        """Ask for a Hot start, if the solver has one and no kind of start was given."""
        if "start" in self.given or "Hot" not in type(self).start.shorthands.values():
            return self
        return replace(self, given={**self.given, "start": "Hot"})
