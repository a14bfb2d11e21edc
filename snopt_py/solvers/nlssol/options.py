"""NLSSOL's options: NPSOL's, and two that say when the Hessian is J'J."""

from collections.abc import Mapping
from typing import ClassVar

from snopt_py.options.declaration import NonlinearInteger, Scope, Switch
from snopt_py.solvers.npsol.options import NpsolOptions


class NlssolOptions(NpsolOptions):
    solver_name = "nlssol"
    groups: ClassVar[Mapping[str, str]] = {"Least squares": "starts_from_jacobian reset_frequency"} | dict(
        NpsolOptions.groups
    )

    starts_from_jacobian = Switch(
        {"JTJ initial Hessian": True, "Unit initial Hessian": False},
        True,
        "The first approximation of the Hessian: J'J, where J is the residuals' Jacobian, or the identity "
        "matrix.",
        scope=Scope.NONLINEAR,
    )
    reset_frequency = NonlinearInteger(
        "Reset frequency",
        2,
        "The Hessian's approximation returns to J'J after so many iterations, unless a nonlinear row is "
        "active. J is the residuals' Jacobian.",
        least=1,
    )
