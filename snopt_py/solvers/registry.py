"""The solvers by name."""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any, NamedTuple

from snopt_py.model.outcome import Outcome
from snopt_py.model.solution import Exit
from snopt_py.solvers.minos import exits as minos
from snopt_py.solvers.snopt import exits as snopt
from snopt_py.solvers.sqopt import exits as sqopt


class Solver(NamedTuple):
    exits: Mapping[Outcome, Exit]
    foreign_basis_file: Exit
    damaged_basis_file: Exit
    flags_weak_linear_optima: bool = False
    # These classes are named, not imported, so that a run loads no more than it needs.
    engine: str = "activeset.engine:Engine"
    method: str = ""  # for nonlinear problems

    def load_engine(self) -> Any:
        return resolve_name(f"snopt_py.{self.engine}")

    def load_method(self) -> Any:
        return resolve_name(f"snopt_py.solvers.{self.method}")


SOLVERS = {
    "snopt": Solver(snopt.EXITS, snopt.FOREIGN_BASIS_FILE, snopt.DAMAGED_BASIS_FILE, method="snopt.sqp:Sqp"),
    "sqopt": Solver(sqopt.EXITS, sqopt.FOREIGN_BASIS_FILE, sqopt.DAMAGED_BASIS_FILE, True),
    "minos": Solver(
        minos.EXITS,
        minos.FOREIGN_BASIS_FILE,
        minos.DAMAGED_BASIS_FILE,
        engine="activeset.descent:DescentEngine",
        method="minos.projected:choose_method",
    ),
}
