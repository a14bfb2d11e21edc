"""Finite differences, and the verification of the user's derivatives."""

from collections.abc import Sequence

from snopt_py.options.declaration import (
    Derived,
    Integer,
    NonlinearInteger,
    NonlinearReal,
)
from snopt_py.options.table import Options

_LAST_COLUMN: Derived[int] = Derived("the last", lambda options: options.shape.columns)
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
    derivative_level = NonlinearInteger("Derivative level", 3, "which gradients are supplied", most=3)
    function_precision = NonlinearReal("Function precision", 3e-13, "relative error of the functions")
    difference_interval = NonlinearReal(
        "Difference interval",
        Derived("the square root of the precision", lambda o: o.function_precision ** (1 / 2)),
        "for forward differences",
    )
    central_difference_interval = NonlinearReal(
        "Central difference interval",
        Derived("its cube root", lambda o: o.function_precision ** (1 / 3)),
        "for central differences",
    )
    verify_level = NonlinearInteger(
        "Verify level",
        0,
        "how derivatives are checked",
        least=-1,
        most=3,
        shorthands={"Verify": 3, "Verify Yes": 3, "Verify No": 0, "Verify gradients": 3}
        | {"Verify objective gradients": 1, "Verify constraint gradients": 2},
    )
    start_objective_check = NonlinearInteger("Start objective check at column", 1, "first gradient verified")
    stop_objective_check = NonlinearInteger(
        "Stop objective check at column", _LAST_COLUMN, "last gradient verified"
    )
    start_constraint_check = NonlinearInteger("Start constraint check at column", 1, "first column verified")
    stop_constraint_check = NonlinearInteger(
        "Stop constraint check at column", _LAST_COLUMN, "last column verified"
    )

    @property
    def checks(self) -> int:
        """The Verify level, from -1 to 3, wherever it applies."""
        return self.verify_level - AT_START * (self.verify_level >= AT_START)
