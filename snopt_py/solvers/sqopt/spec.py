"""SQOPT's entry in the registry."""

from snopt_py.solvers.spec import SolverSpec
from snopt_py.solvers.sqopt.exits import DAMAGED_BASIS_FILE, EXITS, FOREIGN_BASIS_FILE
from snopt_py.solvers.sqopt.log import dialect
from snopt_py.solvers.sqopt.options import SqoptOptions

SPEC = SolverSpec(
    options=SqoptOptions,
    exits=EXITS,
    foreign_basis_file=FOREIGN_BASIS_FILE,
    damaged_basis_file=DAMAGED_BASIS_FILE,
    dialect=dialect,
    flags_weak_linear_optima=True,
)
