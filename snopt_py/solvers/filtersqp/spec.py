"""filterSQP's entry in the registry."""

from snopt_py.model.problem import Problem
from snopt_py.pipelines.plan import Plan
from snopt_py.solvers.filtersqp.exits import EXITS, INVALID_INPUT
from snopt_py.solvers.filtersqp.files import extra_files
from snopt_py.solvers.filtersqp.log import dialect
from snopt_py.solvers.filtersqp.options import FiltersqpOptions
from snopt_py.solvers.spec import SolverSpec


def _prepare(problem: Problem, options: FiltersqpOptions) -> Problem:
    from snopt_py.solvers.filtersqp.preset import prepare

    return prepare(problem, options)


def _preset(options: FiltersqpOptions) -> Plan:
    from snopt_py.solvers.filtersqp.preset import preset

    return preset(options)


SPEC = SolverSpec(
    options=FiltersqpOptions,
    preset=_preset,
    exits=EXITS,
    foreign_basis_file=INVALID_INPUT,
    damaged_basis_file=INVALID_INPUT,
    dialect=dialect,
    prepare=_prepare,
    extra_files=extra_files,
)
