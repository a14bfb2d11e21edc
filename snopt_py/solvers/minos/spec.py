"""MINOS's entry in the registry."""

from snopt_py.solvers.minos.cycles import lists_cycle, next_cycle
from snopt_py.solvers.minos.exits import DAMAGED_BASIS_FILE, EXITS, FOREIGN_BASIS_FILE
from snopt_py.solvers.minos.log import dialect
from snopt_py.solvers.minos.options import MinosOptions
from snopt_py.solvers.spec import SolverSpec

SPEC = SolverSpec(
    options=MinosOptions,
    exits=EXITS,
    foreign_basis_file=FOREIGN_BASIS_FILE,
    damaged_basis_file=DAMAGED_BASIS_FILE,
    dialect=dialect,
    next_cycle=next_cycle,
    lists_cycle=lists_cycle,
    engine="activeset.reduced_gradient.solver:DescentEngine",
    method="nlp.projected_lagrangian.iteration:choose_method",
)
