"""NLSSOL's entry in the registry. It has NPSOL's exits, and prepares a problem in the same way."""

from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.nlssol.log import dialect
from snopt_py.solvers.nlssol.options import NlssolOptions
from snopt_py.solvers.npsol.spec import SPEC as NPSOL
from snopt_py.solvers.spec import SolverSpec


def _preset(options: NlssolOptions) -> Plan:
    from snopt_py.solvers.nlssol.preset import preset

    return preset(options)


SPEC: SolverSpec[NlssolOptions] = SolverSpec(
    options=NlssolOptions,
    preset=_preset,
    exits=NPSOL.exits,
    foreign_basis_file=NPSOL.foreign_basis_file,
    damaged_basis_file=NPSOL.damaged_basis_file,
    dialect=dialect,
    takes_residuals=True,
    prepare=NPSOL.prepare,
)
