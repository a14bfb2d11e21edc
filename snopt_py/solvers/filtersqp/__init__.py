"""filterSQP: the trust-region filter method of Fletcher and Leyffer, with second derivatives."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from snopt_py.solvers.filtersqp.options import FiltersqpOptions
    from snopt_py.solvers.spec import SolverSpec


def load() -> "SolverSpec[FiltersqpOptions]":
    from snopt_py.solvers.filtersqp.spec import SPEC

    return SPEC
