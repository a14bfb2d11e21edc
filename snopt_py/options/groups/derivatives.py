"""Finite differences, and the verification of the user's derivatives."""

from collections.abc import Sequence

from snopt_py.options.declaration import (
    Derived,
    Integer,
    NonlinearInteger,
    NonlinearReal,
)
from snopt_py.options.table import Options

_LAST_COLUMN: Derived[int] = Derived("the last column", lambda options: options.shape.columns)
AT_START = 10  # Added to a Verify level, this moves the checks to the point that the user gave.


class VerifyLevel(Integer):
    def read(self, items: Sequence[str]) -> int:
        level = Integer("", 0, "", least=-1, most=AT_START + 3).read(items)
        if 3 < level < AT_START:
            raise ValueError
        return level

    def instead_of(self, items: Sequence[str]) -> int | None:
        at_start, usual = (Integer("", 0, "", most=most).instead_of(items) for most in (AT_START + 3, 3))
        return at_start or usual

    def expected(self) -> str:
        return "a whole number from -1 to 3, or from 10 to 13"


class Derivatives(Options):
    derivative_level = NonlinearInteger(
        "Derivative level",
        3,
        "The derivatives that your functions give in full: 3 all, 2 the constraints' Jacobian, 1 the "
        "objective's gradient, 0 neither. Missing ones are estimated by differences.",
        most=3,
    )
    function_precision = NonlinearReal(
        "Function precision",
        3e-13,
        "The relative error in the values of your functions. The solver does not chase changes that are "
        "smaller.",
    )
    difference_interval = NonlinearReal(
        "Difference interval",
        Derived("the square root of the Function precision", lambda o: o.function_precision ** (1 / 2)),
        "The relative step with which forward differences estimate a missing derivative.",
    )
    central_difference_interval = NonlinearReal(
        "Central difference interval",
        Derived("the cube root of the Function precision", lambda o: o.function_precision ** (1 / 3)),
        "The relative step with which central differences estimate a missing derivative, near a solution.",
    )
    verify_level = NonlinearInteger(
        "Verify level",
        0,
        "How your derivatives are checked at the first point: -1 not at all, 0 along one direction, 1 each "
        "entry of the gradient too, 2 each entry of the Jacobian too, 3 both.",
        least=-1,
        most=3,
        shorthands={"Verify": 3, "Verify Yes": 3, "Verify No": 0, "Verify gradients": 3}
        | {"Verify objective gradients": 1, "Verify constraint gradients": 2},
    )
    start_objective_check = NonlinearInteger(
        "Start objective check at column",
        1,
        "The first column whose entry in the objective's gradient is checked, at Verify level 1 or 3.",
    )
    stop_objective_check = NonlinearInteger(
        "Stop objective check at column",
        _LAST_COLUMN,
        "The last column whose entry in the objective's gradient is checked, at Verify level 1 or 3.",
    )
    start_constraint_check = NonlinearInteger(
        "Start constraint check at column",
        1,
        "The first column of the Jacobian whose entries are checked, at Verify level 2 or 3.",
    )
    stop_constraint_check = NonlinearInteger(
        "Stop constraint check at column",
        _LAST_COLUMN,
        "The last column of the Jacobian whose entries are checked, at Verify level 2 or 3.",
    )

    @property
    def checks(self) -> int:
        """The Verify level, from -1 to 3, wherever it applies."""
        return self.verify_level - AT_START * (self.verify_level >= AT_START)
