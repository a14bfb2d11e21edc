"""What the rest of the package needs to know about one solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Generic, NamedTuple, TypeVar

from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.result import Result
from snopt_py.model.solution import Exit
from snopt_py.model.start import Start
from snopt_py.options.nonlinear import NonlinearOptions
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.dialect import Dialect

Table = TypeVar("Table", bound=SparseOptions)


class ExtraFiles(NamedTuple):
    """Copies of the two logs and a SOLUTION file, which share a stem."""

    stem: str | None  # None stands for the stem of the problem's file
    print_suffix: str
    summary_suffix: str
    solution_suffix: str


class Cycle(NamedTuple):
    """A further problem for the same run to solve."""

    problem: Problem
    start: Start


@dataclass(frozen=True, kw_only=True)
class SolverSpec(Generic[Table]):
    """Each function is given an instance of the solver's own option table."""

    options: type[Table]
    exits: Mapping[Outcome, Exit]
    foreign_basis_file: Exit
    damaged_basis_file: Exit
    dialect: Callable[[Table], Dialect]

    # The problem as the solver's options define it.
    prepare: Callable[[Problem, Table], Problem] = lambda problem, _: problem
    extra_files: Callable[[Table], ExtraFiles | None] = lambda _: None
    # Given the problem, the result and the number of one cycle, the cycle that follows.
    next_cycle: Callable[[Problem, Result, int, Table], Cycle | None] = lambda *_: None
    # Given the problem, the number of a cycle and whether it is the last, whether to list its solution.
    lists_cycle: Callable[[Problem, int, bool, Table], bool] = lambda *_: True

    flags_weak_linear_optima: bool = False
    # These are named, not imported, so that a run loads no more than it needs.
    engine: str = "activeset.sparse_solver:Engine"
    program_solver: str = "pipelines.lp_qp:solve_program"  # for LPs and QPs
    method: str = ""  # for nonlinear problems

    @property
    def takes_functions(self) -> bool:
        return issubclass(self.options, NonlinearOptions)

    def load_engine(self) -> Any:
        return resolve_name(f"snopt_py.{self.engine}")

    def load_method(self) -> Any:
        return resolve_name(f"snopt_py.{self.method}")

    def load_program_solver(self) -> Any:
        return resolve_name(f"snopt_py.{self.program_solver}")
