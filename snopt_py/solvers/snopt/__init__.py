"""SNOPT, for linear, quadratic and nonlinear programs."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from snopt_py.solvers.snopt.options import SnoptOptions
    from snopt_py.solvers.spec import SolverSpec


def load() -> "SolverSpec[SnoptOptions]":
    from snopt_py.solvers.snopt.spec import SPEC

    return SPEC
