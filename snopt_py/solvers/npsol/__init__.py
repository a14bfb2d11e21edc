"""NPSOL: the dense SQP method."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from snopt_py.solvers.npsol.options import NpsolOptions
    from snopt_py.solvers.spec import SolverSpec


def load() -> "SolverSpec[NpsolOptions]":
    from snopt_py.solvers.npsol.spec import SPEC

    return SPEC
