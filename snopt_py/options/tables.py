"""The option tables of a family of solvers, each of which accepts the keywords of the others."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from snopt_py.model.errors import InputError
from snopt_py.options.declaration import Choice, Derived, Ignored, Option, Scope, Spelling

if TYPE_CHECKING:  # the command lists the solvers before it imports anything large
    from snopt_py.options.sparse import SparseOptions

# The originals know these, but no table here has a use for them.
_UNUSED = (
    *("Derivative option", "Sticky parameters", "Proximal iterations limit", "Report file"),
    *(
        f"Start assigned nonlinears {state}"
        for state in ("superbasic", "basic", "nonbasic", "eligible for crash")
    ),
)


class OptionTables(Mapping[str, "type[SparseOptions]"]):
    """The tables by the names of their solvers. The first is the default, and each is loaded on first use."""

    def __init__(self, names: Iterable[str], load: Callable[[str], "type[SparseOptions]"]) -> None:
        self._names = tuple(names)
        self._load = load
        self._vocabularies: dict[str, list[Spelling]] = {}
        self.default_solver = self._names[0]

    def __getitem__(self, solver: str) -> "type[SparseOptions]":
        return self._load(solver)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def named(self, solver: str) -> "type[SparseOptions]":
        """The table for a name as the user typed it."""
        if solver.lower() not in self._names:
            raise InputError(f"solver '{solver}' is unknown; choose one of {', '.join(self)}")
        return self[solver.lower()]

    def declared(self, solver: str) -> dict[str, Option[Any]]:
        """A solver's options by name, with every solver among the choices of `Solver`."""
        own = self[solver].solver
        default = Derived(f"the one named on the Begin line, or {self.default_solver}", lambda _: solver)
        choice = Choice(own.phrase, default, own.help, choices={name: name for name in self})
        choice.name = own.name
        return {**self[solver].declared(), choice.name: choice}

    def spellings(self, solver: str) -> list[Spelling]:
        return [spelling for option in self.declared(solver).values() for spelling in option.spellings()]

    def vocabulary(self, solver: str) -> list[Spelling]:
        """Every phrase that a solver accepts: its own, and then the others', which it ignores."""
        if solver not in self._vocabularies:
            spellings = {spelling.phrase.lower(): spelling for spelling in self.spellings(solver)}
            foreign = [Spelling(phrase, Ignored(phrase, Scope.SIBLING)) for phrase in _UNUSED]
            for sibling, table in self.items():
                foreign += [
                    Spelling(
                        each.phrase, Ignored(each.phrase, Scope.SIBLING, each), yields=table.yields_phrases
                    )
                    for each in self.spellings(sibling)
                    if not (table.yields_phrases and each.is_abridged)
                ]
            for spelling in foreign:
                spellings.setdefault(spelling.phrase.lower(), spelling)
            self._vocabularies[solver] = list(spellings.values())
        return self._vocabularies[solver]

    def solvers_with(self, option_name: str) -> list[str]:
        return [solver for solver, table in self.items() if option_name in table.declared()]
