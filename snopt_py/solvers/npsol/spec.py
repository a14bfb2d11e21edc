"""NPSOL's entry in the registry."""

from snopt_py.model.problem import Problem
from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.npsol.exits import EXITS, INVALID_INPUT
from snopt_py.solvers.npsol.log import dialect
from snopt_py.solvers.npsol.options import NpsolOptions
from snopt_py.solvers.spec import SolverSpec


def _prepare(problem: Problem, options: NpsolOptions) -> Problem:
    from snopt_py.solvers.npsol.preset import prepare

    return prepare(problem, options)


def _preset(options: NpsolOptions) -> Plan:
    from snopt_py.solvers.npsol.preset import preset

    return preset(options)


SPEC = SolverSpec(
    options=NpsolOptions,
    preset=_preset,
    exits=EXITS,
    foreign_basis_file=INVALID_INPUT,
    damaged_basis_file=INVALID_INPUT,
    dialect=dialect,
    takes_residuals=True,
    prepare=_prepare,
)
