"""SQOPT's entry in the registry."""

from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.spec import SolverSpec
from snopt_py.solvers.sqopt.exits import DAMAGED_BASIS_FILE, EXITS, FOREIGN_BASIS_FILE, RECENT_EXITS
from snopt_py.solvers.sqopt.log import dialect
from snopt_py.solvers.sqopt.options import SqoptOptions


def _preset(options: SqoptOptions) -> Plan:
    from snopt_py.solvers.sqopt.preset import preset

    return preset(options)


SPEC = SolverSpec(
    options=SqoptOptions,
    preset=_preset,
    exits=EXITS,
    foreign_basis_file=FOREIGN_BASIS_FILE,
    damaged_basis_file=DAMAGED_BASIS_FILE,
    dialect=dialect,
    other_exits=lambda options: RECENT_EXITS if options.log_style == "7.7" else None,
)
