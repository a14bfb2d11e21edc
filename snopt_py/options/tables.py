"""Every solver's table, and all the keywords that a solver accepts, those of its siblings included."""

from functools import cache

from snopt_py.options.declaration import Ignored, Scope, Spelling
from snopt_py.options.sparse import SparseOptions
from snopt_py.solvers.filtersqp.options import FiltersqpOptions
from snopt_py.solvers.minos.options import MinosOptions
from snopt_py.solvers.qpopt.options import QpoptOptions
from snopt_py.solvers.snopt.options import SnoptOptions
from snopt_py.solvers.sqopt.options import SqoptOptions

TABLES: dict[str, type[SparseOptions]] = {
    table.solver_name: table
    for table in (SnoptOptions, SqoptOptions, MinosOptions, QpoptOptions, FiltersqpOptions)
}

# The originals know these, but no table here has a use for them.
_UNUSED = (
    *("Derivative option", "Sticky parameters", "Debug level", "Proximal iterations limit", "Report file"),
    *(
        f"Start assigned nonlinears {state}"
        for state in ("superbasic", "basic", "nonbasic", "eligible for crash")
    ),
)


@cache
def vocabulary(solver: str) -> list[Spelling]:
    spellings = {spelling.phrase.lower(): spelling for spelling in TABLES[solver].spellings()}
    foreign = [Ignored(phrase, Scope.SIBLING) for phrase in _UNUSED]
    for sibling in TABLES.values():
        foreign += [Ignored(each.phrase, Scope.SIBLING, each) for each in sibling.spellings()]
    for option in foreign:
        spellings.setdefault(option.phrase.lower(), Spelling(option.phrase, option))
    return list(spellings.values())
