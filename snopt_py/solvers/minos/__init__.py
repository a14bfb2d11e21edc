"""MINOS: the simplex, reduced-gradient and projected Lagrangian methods."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from snopt_py.solvers.minos.options import MinosOptions
    from snopt_py.solvers.spec import SolverSpec


def load() -> "SolverSpec[MinosOptions]":
    from snopt_py.solvers.minos.spec import SPEC

    return SPEC
