"""SNOPT's entry in the registry."""

from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.snopt.exits import DAMAGED_BASIS_FILE, EXITS, FOREIGN_BASIS_FILE
from snopt_py.solvers.snopt.log import dialect
from snopt_py.solvers.snopt.options import SnoptOptions
from snopt_py.solvers.spec import SolverSpec


def _preset(options: SnoptOptions) -> Plan:
    from snopt_py.solvers.snopt.preset import preset

    return preset(options)


SPEC = SolverSpec(
    options=SnoptOptions,
    preset=_preset,
    exits=EXITS,
    foreign_basis_file=FOREIGN_BASIS_FILE,
    damaged_basis_file=DAMAGED_BASIS_FILE,
    dialect=dialect,
)
