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
        "the first Hessian is J'J, or else I",
        scope=Scope.NONLINEAR,
    )
    reset_frequency = NonlinearInteger(
        "Reset frequency", 2, "iterations between returns to J'J, while no nonlinear row is active", least=1
    )
