"""The base of every solver's option table, with the options that all solvers take."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from math import inf, isclose
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, cast

from snopt_py.options.declaration import (
    Choice,
    Derived,
    File,
    Ignored,
    Integer,
    Name,
    Option,
    Real,
    Remark,
    Scope,
    Switch,
    YesNo,
)

T = TypeVar("T")

# The originals size their workspace by these.
_STORAGE_PHRASES = (
    *("Rows", "Columns", "Elements", "Coefficients", "Phantom columns", "Phantom elements", "Workspace"),
    *("maxa", "mlp", "mxwk", "mxiwk"),
    *(
        f"{whose} {kind} workspace"
        for whose in ("Total", "User")
        for kind in ("character", "integer", "real")
    ),
)
_FIRST_SET: Derived[str | None] = Derived("the first set", lambda _: None)
_ALL_NONLINEAR: Derived[int] = Derived("Nonlinear variables", lambda options: options.nonlinear_variables)
_Extent = partial(Integer, scope=Scope.READING)


class Shape(NamedTuple):
    """As much of a problem as defaults depend on."""

    rows: int = 0
    columns: int = 0
    nonlinear_columns: int = 0
    maximize: bool = False
    is_nonlinear: bool = False  # it needs a method for nonlinear problems, as a nonconvex QP does
    nonlinear_rows: int = 0
    has_matmod: bool = False
    has_scales: bool = False
    residuals: int = 0  # It counts the linear ones, if the solver takes them as they are.
    has_cost: bool = False  # This is known only if there are such residuals.

    @property
    def is_linear(self) -> bool:
        return not (self.nonlinear_columns or self.is_nonlinear)


def by_problem(linear: T, otherwise: T) -> Derived[T]:
    """A default that depends on whether any column is nonlinear."""
    return Derived(
        f"{linear} for an LP, otherwise {otherwise}",
        lambda options: otherwise if options.shape.nonlinear_columns else linear,
    )


@dataclass(frozen=True)
class Options:
    """The values given for one run. Each option below is read as an attribute."""

    given: Mapping[str, Any] = field(default_factory=dict)
    shape: Shape = field(default_factory=Shape)
    remarks: tuple[Remark, ...] = ()

    solver_name: ClassVar[str] = ""
    groups: ClassVar[Mapping[str, str]] = {}  # the names of the options that a user may set, under titles
    # Another solver reads a line as one of this table's phrases only if it can read it in no other way.
    yields_phrases: ClassVar[bool] = False
    forgives_bad_values: ClassVar[bool] = False  # Every number that is out of range gives the default.
    # `Methods Documented` puts these, by the names of their options, in place of the usual defaults.
    documented_defaults: ClassVar[Mapping[str, Any]] = {"substitutes": False}

    # A table knows only its own solver. `OptionTables.declared` supplies the names of all as choices.
    solver = Choice[str](
        "Solver", Derived("", lambda options: options.solver_name), "The solver that runs.", choices={}
    )
    goal = Switch(
        {
            "Minimize": "min",
            "Maximize": "max",
            "Feasible point": "feasible",
            "Minimise": "min",
            "Maximise": "max",
        },
        Derived("the problem's own sense", lambda options: "max" if options.shape.maximize else "min"),
        "Whether the objective is minimized or maximized. Feasible point ignores it, and only satisfies the "
        "constraints.",
    )
    is_documented = Choice(
        "Methods",
        False,
        "Documented keeps to the original solver's methods, defaults and kinds of log line. Automatic "
        "allows faster methods and higher limits.",
        choices={"Automatic": False, "Documented": True},
    )
    infinite_bound = Real(
        "Infinite bound size",
        1e20,
        "A bound of this magnitude or more counts as no bound.",
        falls_back="below",
    )
    time_limit = Real(
        "Time limit",
        Derived("none", lambda _: inf),
        "The most seconds that the solve may take, without reading and writing. 0 means no limit.",
        within="[0, inf)",
    )
    timing_level = Integer(
        "Timing level",
        3,
        "0 leaves the times out of the logs, so that equal runs write equal files. Any other level shows "
        "them.",
        least=-3,
        most=3,
    )
    print_file = File(
        "Print file",
        9,
        "The file that gets the full log, or a unit number: 0 is none, 6 is the screen, and any other is "
        "the problem's name with .out.",
    )
    summary_file = File(
        "Summary file",
        6,
        "The file that gets the brief log, or a unit number: 0 is none, 6 is the screen, and any other is "
        "the problem's name with .sum.",
    )

    substitutes = YesNo(
        "Substitute objective",
        True,
        "If a .nl file minimizes one variable that an equality defines, Yes minimizes that definition "
        "directly.",
    )

    mps_file = File(
        "MPS file", 0, "The file that holds the problem, if the command names none.", scope=Scope.READING
    )
    objective_name = Name(
        "Objective",
        Derived("the first N row", lambda _: None),
        "The name of the N row that is the linear objective. NONE means that there is no such row, "
        "and so does funobj if that function is the whole objective.",
        scope=Scope.READING,
    )
    residual_rows = Name(
        "Residual rows",
        Derived("none", lambda _: None),
        "The N rows whose names begin with this text are residuals: half the sum of their squares joins the "
        "objective. ALL takes every N row.",
        scope=Scope.READING,
    )
    rhs_name = Name(
        "RHS",
        _FIRST_SET,
        "The name of the set in the RHS section that is used. NONE uses no set.",
        synonyms=["Right hand side"],
        scope=Scope.READING,
    )
    ranges_name = Name(
        "Ranges",
        _FIRST_SET,
        "The name of the set in the RANGES section that is used. NONE uses no set.",
        scope=Scope.READING,
    )
    bounds_name = Name(
        "Bounds",
        _FIRST_SET,
        "The name of the set in the BOUNDS section that is used. NONE uses no set.",
        scope=Scope.READING,
    )
    lower_bound = Real(
        "Lower bound",
        0.0,
        "The lower bound of each column to which the MPS file gives none.",
        within="(-inf, inf)",
        scope=Scope.READING,
    )
    upper_bound = Real(
        "Upper bound",
        Derived("none", lambda _: inf),
        "The upper bound of each column to which the MPS file gives none.",
        within="(-inf, inf)",
        scope=Scope.READING,
    )
    aij_tolerance = Real(
        "Aij tolerance",
        1e-10,
        "A constraint coefficient of smaller magnitude than this is dropped as the MPS file is read.",
        within="[0, inf)",
        scope=Scope.READING,
    )
    ignores_undeclared = Choice(
        "Undeclared rows",
        False,
        "What happens to an entry in a row that the ROWS section lacks. Refuse stops with an error, and "
        "Ignore skips the entry with a warning.",
        choices={"Refuse": False, "Ignore": True},
        scope=Scope.READING,
    )
    list_limit = Integer(
        "List limit",
        0,
        "The number of lines of the MPS file that are copied to the PRINT file.",
        scope=Scope.READING,
    )
    error_limit = Integer(
        "Error message limit",
        10,
        "The most errors or warnings of one kind that are shown for an MPS file.",
        least=1,
        scope=Scope.READING,
    )
    nonlinear_constraints = _Extent(
        "Nonlinear constraints",
        0,
        "The number of rows, at the top of the MPS file, to which funcon adds a nonlinear term.",
    )
    nonlinear_variables = _Extent(
        "Nonlinear variables",
        0,
        "The number of columns, from the first in the MPS file, on which both funobj and funcon depend.",
    )
    nonlinear_objective_variables = _Extent(
        "Nonlinear objective variables",
        _ALL_NONLINEAR,
        "The number of columns, from the first in the MPS file, on which funobj depends.",
    )
    nonlinear_jacobian_variables = _Extent(
        "Nonlinear Jacobian variables",
        _ALL_NONLINEAR,
        "The number of columns, from the first in the MPS file, on which funcon depends.",
    )
    jacobian = Choice(
        "Jacobian",
        "Dense",
        "Dense lets every nonlinear row depend on every nonlinear column. With Sparse, it depends only on "
        "those for which the MPS file has an entry.",
        choices={"Dense": "Dense", "Sparse": "Sparse"},
        scope=Scope.READING,
    )
    problem_number = Integer(
        "Problem number",
        0,
        "A number that is passed to each of your functions that has a parameter named nprob.",
        scope=Scope.READING,
    )

    @classmethod
    @cache
    def declared(cls) -> Mapping[str, Option[Any]]:
        """The options in the `groups`, by name. One that is inherited but not listed keeps its default."""
        own = {name: getattr(cls, name) for names in cls.groups.values() for name in names.split()}
        return own | {phrase: Ignored(phrase, Scope.STORAGE) for phrase in _STORAGE_PHRASES}

    def for_problem(self, shape: Shape) -> Self:
        """A series of problems of one shape gets one table, with all that has been derived from it."""
        latest: Self | None = vars(self).get("_latest")
        if latest is None or latest.shape != shape:
            latest = vars(self)["_latest"] = type(self)(self.given, shape, self.remarks)
        return latest

    def default_of(self, option: Option[T]) -> T | Derived[T]:
        defaults = self.documented_defaults if self.given.get("is_documented") else {}
        return cast("T | Derived[T]", defaults.get(option.name, option.default))

    @cached_property
    def unchanged(self) -> Self:
        """The table for the same problem and the same `Methods`, with nothing else given."""
        return type(self)({"is_documented": self.is_documented}, self.shape)

    def is_chosen(self, name: str) -> bool:
        """Say whether a number was given that is not the default. A checklist may round that a little."""
        if name not in self.given:
            return False
        value, default = getattr(self, name), getattr(self.unchanged, name)
        return not isclose(value, default, rel_tol=0.05 * isinstance(value, float))

    def departs_from_default(self, name: str) -> bool:
        """A default that depends on the problem is in no checklist, so any value departs from it."""
        return name in self.given and self.given[name] != self.default_of(getattr(type(self), name))

    @cached_property
    def warnings(self) -> list[str]:
        return [remark.text for remark in self.remarks if remark.is_warning]

    @cached_property
    def names_files(self) -> bool:
        return any(isinstance(self.declared().get(name), File) for name in self.given)

    def without_effect(self, problem_was_read: bool) -> Iterator[tuple[str, str]]:
        """The phrases of the options that were given but cannot act, each with the reason."""
        acting = {Scope.ALWAYS, *[Scope.READING] * problem_was_read}
        if self.shape.nonlinear_columns:
            acting.add(Scope.QUADRATIC)
        if self.shape.is_nonlinear:
            acting.add(Scope.NONLINEAR)
        for name, value in self.given.items():
            option = self.declared().get(name) or Ignored(name, Scope.SIBLING)
            if isinstance(option, Ignored) or (
                option.scope not in acting and self.departs_from_default(name)
            ):
                yield option.write(value)[0], option.scope.value
