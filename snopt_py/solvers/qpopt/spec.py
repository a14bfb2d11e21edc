"""QPOPT's entry in the registry."""

from snopt_py.model.problem import Problem
from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.qpopt.exits import EXITS, INVALID_INPUT
from snopt_py.solvers.qpopt.log import dialect
from snopt_py.solvers.qpopt.options import QpoptOptions
from snopt_py.solvers.spec import SolverSpec


def _prepare(problem: Problem, options: QpoptOptions) -> Problem:
    from snopt_py.solvers.qpopt.problem_types import prepare

    return prepare(problem, options)


def _preset(options: QpoptOptions) -> Plan:
    from snopt_py.solvers.qpopt.preset import preset

    return preset(options)


SPEC = SolverSpec(
    options=QpoptOptions,
    preset=_preset,
    exits=EXITS,
    foreign_basis_file=INVALID_INPUT,
    damaged_basis_file=INVALID_INPUT,
    dialect=dialect,
    prepare=_prepare,
)
