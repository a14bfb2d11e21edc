"""SQOPT, for linear and convex quadratic programs."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from snopt_py.solvers.spec import SolverSpec
    from snopt_py.solvers.sqopt.options import SqoptOptions


def load() -> "SolverSpec[SqoptOptions]":
    from snopt_py.solvers.sqopt.spec import SPEC

    return SPEC
