"""LSSOL's entry in the registry."""

from snopt_py.model.problem import Problem
from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.lssol.exits import EXITS, INVALID_INPUT
from snopt_py.solvers.lssol.log import dialect
from snopt_py.solvers.lssol.options import LssolOptions
from snopt_py.solvers.spec import SolverSpec


def _prepare(problem: Problem, options: LssolOptions) -> Problem:
    from snopt_py.solvers.lssol.problem_types import prepare

    return prepare(problem, options)


def _preset(options: LssolOptions) -> Plan:
    from snopt_py.solvers.lssol.preset import preset

    return preset(options)


SPEC = SolverSpec(
    options=LssolOptions,
    preset=_preset,
    exits=EXITS,
    foreign_basis_file=INVALID_INPUT,
    damaged_basis_file=INVALID_INPUT,
    dialect=dialect,
    takes_residuals=True,
    prepare=_prepare,
)
