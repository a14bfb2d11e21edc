"""QPOPT: dense linear and quadratic programs, convex or not."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from snopt_py.solvers.qpopt.options import QpoptOptions
    from snopt_py.solvers.spec import SolverSpec


def load() -> "SolverSpec[QpoptOptions]":
    from snopt_py.solvers.qpopt.spec import SPEC

    return SPEC
