"""NLSSOL: the dense SQP method for sums of squares."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from snopt_py.solvers.nlssol.options import NlssolOptions
    from snopt_py.solvers.spec import SolverSpec


def load() -> "SolverSpec[NlssolOptions]":
    from snopt_py.solvers.nlssol.spec import SPEC

    return SPEC
