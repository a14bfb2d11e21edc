"""The solvers by name."""

from collections.abc import Mapping
from typing import NamedTuple

from snopt_py.model.outcome import Outcome
from snopt_py.model.solution import Exit
from snopt_py.solvers.snopt import exits as snopt
from snopt_py.solvers.sqopt import exits as sqopt


class Solver(NamedTuple):
    exits: Mapping[Outcome, Exit]
    foreign_basis_file: Exit
    damaged_basis_file: Exit
    flags_weak_linear_optima: bool


SOLVERS = {
    "snopt": Solver(snopt.EXITS, snopt.FOREIGN_BASIS_FILE, snopt.DAMAGED_BASIS_FILE, False),
    "sqopt": Solver(sqopt.EXITS, sqopt.FOREIGN_BASIS_FILE, sqopt.DAMAGED_BASIS_FILE, True),
}
