"""A function of a problem that follows the conventions of the originals' user routines."""

from typing import Any, NamedTuple

from snopt_py.model.checks import Function


class Routine(NamedTuple):
    """It can give its values for less than its derivatives cost, and it may leave any derivative unset.

    NaN marks those, whatever the Derivative level is. The solver then takes differences.
    """

    values: Function
    values_and_derivatives: Function

    def __call__(self, x: Any) -> Any:
        return self.values_and_derivatives(x)
