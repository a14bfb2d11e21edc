"""MINOS's entry in the registry."""

from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.minos.cycles import lists_cycle, next_cycle
from snopt_py.solvers.minos.exits import DAMAGED_BASIS_FILE, EXITS, FOREIGN_BASIS_FILE
from snopt_py.solvers.minos.log import dialect
from snopt_py.solvers.minos.options import MinosOptions
from snopt_py.solvers.spec import SolverSpec


def _preset(options: MinosOptions) -> Plan:
    from snopt_py.solvers.minos.preset import preset

    return preset(options)


SPEC = SolverSpec(
    options=MinosOptions,
    preset=_preset,
    exits=EXITS,
    foreign_basis_file=FOREIGN_BASIS_FILE,
    damaged_basis_file=DAMAGED_BASIS_FILE,
    dialect=dialect,
    next_cycle=next_cycle,
    lists_cycle=lists_cycle,
)
