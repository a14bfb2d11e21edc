"""LSSOL: dense linear least squares and convex quadratic programs."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from snopt_py.solvers.lssol.options import LssolOptions
    from snopt_py.solvers.spec import SolverSpec


def load() -> "SolverSpec[LssolOptions]":
    from snopt_py.solvers.lssol.spec import SPEC

    return SPEC
