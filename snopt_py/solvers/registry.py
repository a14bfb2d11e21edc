"""The solvers, by the names that users give. Importing this loads none of them, and not even NumPy."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

from snopt_py.options.tables import OptionTables
from snopt_py.solvers import filtersqp, lssol, minos, nlssol, npsol, qpopt, snopt, sqopt

if TYPE_CHECKING:
    from snopt_py.solvers.spec import SolverSpec


class Registry(Mapping[str, "SolverSpec[Any]"]):
    """A solver's modules are imported when it is first looked up."""

    def __init__(self, **loaders: Callable[[], "SolverSpec[Any]"]) -> None:
        self._loaders = {name: cache(load) for name, load in loaders.items()}

    def __getitem__(self, name: str) -> "SolverSpec[Any]":
        return self._loaders[name]()

    def __iter__(self) -> Iterator[str]:
        return iter(self._loaders)

    def __len__(self) -> int:
        return len(self._loaders)

    def for_functions(self) -> list[str]:
        """The names of the solvers that take nonlinear functions."""
        return [name for name, solver in self.items() if solver.takes_functions]


# The first is the default.
SOLVERS = Registry(
    snopt=snopt.load,
    sqopt=sqopt.load,
    minos=minos.load,
    qpopt=qpopt.load,
    filtersqp=filtersqp.load,
    lssol=lssol.load,
    npsol=npsol.load,
    nlssol=nlssol.load,
)
TABLES = OptionTables(SOLVERS, lambda name: SOLVERS[name].options)
