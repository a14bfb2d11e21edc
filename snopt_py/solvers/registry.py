"""The solvers by name."""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any, NamedTuple

from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.solution import Exit
from snopt_py.options.table import Options
from snopt_py.solvers.filtersqp import exits as filtersqp
from snopt_py.solvers.minos import exits as minos
from snopt_py.solvers.qpopt import exits as qpopt
from snopt_py.solvers.snopt import exits as snopt
from snopt_py.solvers.sqopt import exits as sqopt


class Solver(NamedTuple):
    exits: Mapping[Outcome, Exit]
    foreign_basis_file: Exit
    damaged_basis_file: Exit
    flags_weak_linear_optima: bool = False
    # These are named, not imported, so that a run loads no more than it needs.
    engine: str = "activeset.sparse_solver:Engine"
    program_solver: str = "pipelines.lp_qp:solve_program"  # for LPs and QPs
    method: str = ""  # for nonlinear problems
    preparation: str = ""  # of the problem, by the options

    def load_engine(self) -> Any:
        return resolve_name(f"snopt_py.{self.engine}")

    def load_method(self) -> Any:
        return _load(self.method)

    def load_program_solver(self) -> Any:
        return _load(self.program_solver)

    def prepare(self, problem: Problem, options: Options) -> Problem:
        return _load(self.preparation)(problem, options) if self.preparation else problem


def _load(name: str) -> Any:
    return resolve_name(f"snopt_py.{name}")


SOLVERS = {
    "snopt": Solver(
        snopt.EXITS,
        snopt.FOREIGN_BASIS_FILE,
        snopt.DAMAGED_BASIS_FILE,
        method="nlp.line_search_sqp.iteration:Sqp",
    ),
    "sqopt": Solver(sqopt.EXITS, sqopt.FOREIGN_BASIS_FILE, sqopt.DAMAGED_BASIS_FILE, True),
    "minos": Solver(
        minos.EXITS,
        minos.FOREIGN_BASIS_FILE,
        minos.DAMAGED_BASIS_FILE,
        engine="activeset.reduced_gradient.solver:DescentEngine",
        method="nlp.projected_lagrangian.iteration:choose_method",
    ),
    "qpopt": Solver(
        qpopt.EXITS,
        qpopt.INVALID_INPUT,
        qpopt.INVALID_INPUT,
        program_solver="solvers.qpopt.preset:solve_densely",
        preparation="solvers.qpopt.problem_types:prepare",
    ),
    "filtersqp": Solver(
        filtersqp.EXITS,
        filtersqp.INVALID_INPUT,
        filtersqp.INVALID_INPUT,
        program_solver="solvers.filtersqp.preset:solve_in_one_step",
        method="nlp.filter_sqp.iteration:FilterSqp",
        preparation="solvers.filtersqp.preset:prepare",
    ),
}
