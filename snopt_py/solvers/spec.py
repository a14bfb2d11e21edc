"""What the rest of the package needs to know about one solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.result import Result
from snopt_py.model.solution import Exit
from snopt_py.model.start import Start
from snopt_py.options.nonlinear import NonlinearOptions
from snopt_py.options.sparse import SparseOptions
from snopt_py.pipelines.plan import Plan
from snopt_py.report.dialect import Dialect

Table = TypeVar("Table", bound=SparseOptions)


class ExtraFiles(NamedTuple):
    """Copies of the two logs and a SOLUTION file, which share a stem."""

    stem: str | None  # None stands for the stem of the problem's file
    print_suffix: str
    summary_suffix: str
    solution_suffix: str


class Exits(NamedTuple):
    by_outcome: Mapping[Outcome, Exit]
    foreign_basis_file: Exit
    damaged_basis_file: Exit


class Cycle(NamedTuple):
    """A further problem for the same run to solve."""

    problem: Problem
    start: Start


@dataclass(frozen=True, kw_only=True)
class SolverSpec(Generic[Table]):
    """Each function is given an instance of the solver's own option table.

    Reading any SPECS line loads every solver's entry. So an entry imports its methods only when it is called.
    """

    options: type[Table]
    preset: Callable[[Table], Plan]
    exits: Mapping[Outcome, Exit]
    foreign_basis_file: Exit
    damaged_basis_file: Exit
    dialect: Callable[[Table], Dialect]

    # The options may ask for the codes of another version of the solver.
    other_exits: Callable[[Table], Exits | None] = lambda _: None
    takes_residuals: bool = False  # If not, linear residuals are multiplied out before it sees them.
    # The problem as the solver's options define it.
    prepare: Callable[[Problem, Table], Problem] = lambda problem, _: problem
    extra_files: Callable[[Table], ExtraFiles | None] = lambda _: None
    # Given the problem, the result and the number of one cycle, the cycle that follows.
    next_cycle: Callable[[Problem, Result, int, Table], Cycle | None] = lambda *_: None
    # Given the problem, the number of a cycle and whether it is the last, whether to list its solution.
    lists_cycle: Callable[[Problem, int, bool, Table], bool] = lambda *_: True

    @property
    def takes_functions(self) -> bool:
        return issubclass(self.options, NonlinearOptions)

    def exits_for(self, options: Table) -> Exits:
        return self.other_exits(options) or Exits(
            self.exits, self.foreign_basis_file, self.damaged_basis_file
        )
