"""Reading a Problem from MPS data. docs/reference/mps.md lists the conventions."""

import warnings
from collections.abc import Iterable
from itertools import chain

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from snopt_py.formats.content import MOST_BYTES
from snopt_py.formats.mps.columns import Columns
from snopt_py.formats.mps.deck import Deck, MpsError, Source, repeats
from snopt_py.formats.mps.names import Names
from snopt_py.formats.mps.nonlinear import Extent, Routines, describe_functions, find_extent
from snopt_py.formats.mps.pieces import Pieces
from snopt_py.formats.mps.quadratic import read_hessian
from snopt_py.formats.mps.sets import (
    RowValues,
    apply_bounds,
    initial_point,
    read_bound_cards,
    read_multipliers,
    read_row_values,
)
from snopt_py.formats.mps.undeclared import UndeclaredRows
from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals
from snopt_py.linalg.sparse.csc_products import combined_rows
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.model.problem import Origin, Problem
from snopt_py.options.table import Options

_SENSES = {
    "MIN": False,
    "MINIMIZE": False,
    "MINIMISE": False,
    "MAX": True,
    "MAXIMIZE": True,
    "MAXIMISE": True,
}


def read_mps(text: bytes, source: Source, options: Options, routines: Routines | None = None) -> Problem:
    """Fields are split at blanks, unless the text fits the fixed columns and reads differently so."""
    if len(text) > MOST_BYTES:
        raise InputError(f"{source.name}: MPS data of 2 GB or more cannot be read")
    extent = find_extent(options, routines, source.name)
    pieces = Pieces(text, source, options.error_limit)
    readings, failures = [], []
    for fixed in [True, False] if pieces.formats_differ and not pieces.misfits else [False]:
        try:
            deck = pieces.deck(fixed)
            problem = _Reader(deck, options, extent, routines).read(pieces.leading_columns(fixed))
        except MpsError as error:
            failures.append(error)
            continue
        readings.append((deck.skipped, deck.warnings, problem))
        if not deck.skipped:  # Names may seem undeclared only because the format is the wrong one.
            break
    if readings:
        _, remarks, problem = min(readings, key=lambda reading: reading[0])
        for remark in remarks:
            warnings.warn(remark, InputWarning, stacklevel=3)
        return problem
    meant = max(reversed(failures), key=lambda error: error.line)  # This reading got further.
    misfit = min(pieces.misfits, default=0)
    hint = f"\n{source.name}, line {misfit}: if names hold blanks, this line must keep to the fixed columns"
    raise InputError(str(meant) + hint * (meant.is_field_count and misfit > meant.line))


class _Reader:
    def __init__(self, deck: Deck, options: Options, extent: Extent, routines: Routines | None) -> None:
        self.deck = deck
        self.options = options
        self.extent = extent
        self.routines = routines
        self.rows = Names()

    def read(self, leading_columns: Iterable[Deck]) -> Problem:
        deck, options = self.deck, self.options
        kinds = self._read_rows()
        is_residual = self._residual_rows(kinds)
        objective = self._choose_objective(kinds, is_residual)
        residual_rows = np.flatnonzero(is_residual & (np.arange(len(kinds)) != objective))
        nonlinear_rows = self._nonlinear_rows(kinds, objective, residual_rows)
        columns = self._read_columns(kinds, nonlinear_rows, leading_columns)
        hessian = read_hessian(deck, self.rows, columns.names, objective)
        rhs = read_row_values(deck, "RHS", options.rhs_name, self.rows, options.ignores_undeclared)
        ranges = read_row_values(deck, "RANGES", options.ranges_name, self.rows, options.ignores_undeclared)
        bounds_name, bounds, initial = read_bound_cards(deck, options.bounds_name, columns.names)

        m, n = self.rows.count, columns.names.count
        self._check_extent("variables", max(self.extent[1:]), n)
        lower, upper = np.full(n, options.lower_bound), np.full(n, options.upper_bound)
        upper[np.setdiff1d(columns.integer(), bounds.column)] = 1.0
        apply_bounds(deck, bounds, lower, upper)
        row_lower, row_upper = self._row_bounds(kinds, rhs, ranges)
        for bound in lower, upper, row_lower, row_upper:
            bound[np.abs(bound) >= options.infinite_bound] *= np.inf

        matrix, on_objective = columns.matrix(), rhs.row == objective
        deck.refuse(
            rhs.field[on_objective & np.isinf(rhs.value)], lambda _: "the objective constant is not finite"
        )
        deck.warnings += columns.dropped.warnings()
        arguments = describe_functions(
            self.routines, options, self.extent, n, nonlinear_rows, *columns.jacobian()
        )
        if len(residual_rows):
            arguments["residuals"] = matrix[residual_rows], self._targets(rhs, residual_rows)
        problem = Problem(
            **arguments,
            cost=combined_rows(matrix, 1.0 * (np.arange(m) == objective)),
            matrix=sp.csc_array((m, n)),
            row_lower=row_lower,
            row_upper=row_upper,
            lower=lower,
            upper=upper,
            hessian=hessian,
            constant=0.0 - rhs.value[on_objective].sum(),
            maximize=self._read_sense(),
            name=self._read_name(),
            column_names=columns.names.texts(),
            row_names=self.rows.texts(),
        )
        problem.matrix = matrix  # The constructor would make a copy.
        start = initial_point(deck, initial, n + m)
        multipliers = read_multipliers(deck, self.rows) if len(nonlinear_rows) else None
        problem._origin = Origin(
            objective, rhs.set_name, ranges.set_name, bounds_name, initial=start, multipliers=multipliers
        )
        return problem

    def _residual_rows(self, kinds: NDArray[np.str_]) -> Mask:
        """The N rows that the option Residual rows names."""
        wanted, source = self.options.residual_rows, self.deck.source.name
        if wanted is None:
            return np.zeros(len(kinds), bool)
        if self.extent.objective_columns:
            raise InputError(f"{source}: Residual rows cannot be used with a nonlinear objective")
        beginning = "" if wanted.upper() == "ALL" else wanted.upper()
        chosen = np.array([name.upper().startswith(beginning) for name in self.rows.texts()], bool)
        chosen &= kinds == "N"
        if not chosen.any():
            raise InputError(f"{source}: Residual rows is '{wanted}', but that fits no N row")
        return chosen

    def _targets(self, rhs: RowValues, rows: NDArray[np.intp]) -> Reals:
        """A residual is its row's activity less its right-hand side."""
        is_infinite = np.isin(rhs.row, rows) & np.isinf(rhs.value)
        self.deck.refuse(
            rhs.field[is_infinite], lambda word: f"residual row '{word}' needs a finite right-hand side"
        )
        side = np.zeros(self.rows.count)
        side[rhs.row] = rhs.value
        return side[rows]

    def _nonlinear_rows(
        self, kinds: NDArray[np.str_], objective: int | None, residual_rows: NDArray[np.intp]
    ) -> Integers:
        """The leading rows, other than the objective and the residuals."""
        rows = np.delete(np.arange(self.rows.count, dtype=np.intc), residual_rows)
        rows = np.compress(rows != objective, rows)
        self._check_extent("constraints", self.extent.rows, len(rows))
        rows = rows[: self.extent.rows]
        if objective is None and len(free := rows[kinds[rows] == "N"]):
            self.deck.warnings.append(
                f"{self.deck.source.name}: the options choose no objective row, so the N row "
                f"'{self.rows.texts()[free[0]]}' counts as a nonlinear constraint and takes a value of funcon"
            )
        return rows

    def _check_extent(self, what: str, count: int, present: int) -> None:
        if count > present:
            raise InputError(f"{self.deck.source.name}: {count} {what} cannot be nonlinear, of {present}")

    def _header_words(self, name: str) -> list[int]:
        """The fields after a section's name, on its own card or on those that follow."""
        if name not in self.deck.sections:
            return []
        _, arguments, cards = self.deck.sections[name]
        return arguments + [
            field for first, count in zip(*cards, strict=True) for field in range(first, first + count)
        ]

    def _read_name(self) -> str:
        if "NAME" not in self.deck.sections:
            return ""
        _, arguments, cards = self.deck.sections["NAME"]
        self.deck.refuse(cards.first[:1], lambda word: f"ROWS should come before '{word}'")
        if not arguments:
            return ""
        # A fixed-format name may hold blanks, but other text may follow it.
        begin, end = self.deck.scanner.begin, self.deck.scanner.end
        last = max(
            field for field in arguments if field == arguments[0] or end[field] <= begin[arguments[0]] + 8
        )
        return self.deck.scanner.source[begin[arguments[0]] : end[last]].decode()

    def _read_sense(self) -> bool:
        if "OBJSENSE" not in self.deck.sections:
            if self.deck.scanner.source[:10].upper() == b"*SENSE:MAX" and "goal" not in self.options.given:
                remark = "*SENSE is only a comment, so this minimizes; the option Maximize changes that"
                self.deck.warnings.append(f"{self.deck.source.name}, line 1: {remark}")
            return False
        words = [self.deck.word(field).upper() for field in self._header_words("OBJSENSE")]
        if len(words) != 1 or words[0] not in _SENSES:
            self.deck.fail(self.deck.sections["OBJSENSE"].header, "OBJSENSE must be followed by MIN or MAX")
        return _SENSES[words[0]]

    def _read_rows(self) -> NDArray[np.str_]:
        deck = self.deck
        for name in "ROWS", "COLUMNS":
            if name not in deck.sections:
                deck.fail(deck.scanner.fields - 1, f"there is no {name} section")
        cards = deck.cards("ROWS", 2)
        deck.require_fields(cards, cards.length == 2, "a row type and a name")
        kinds = deck.keywords(cards.first)
        unknown = ~np.isin(kinds, ["N", "E", "L", "G"])
        deck.refuse(cards.first[unknown], lambda word: f"unknown row type '{word}'; it must be N, E, L or G")
        numbers = self.rows.find(deck.scanner, cards.first + 1, True)
        deck.refuse(cards.first[repeats(numbers)] + 1, lambda word: f"row '{word}' is declared twice")
        return kinds

    def _choose_objective(self, kinds: NDArray[np.str_], is_residual: Mask) -> int | None:
        """A residual row becomes the objective only if it is named as that."""
        free = np.flatnonzero(kinds == "N").tolist()
        in_file = " ".join(map(self.deck.word, self._header_words("OBJNAME")))
        wanted, number = self.options.objective_name or in_file, self.options.given.get("objective_row")
        if number is None and not wanted:
            return next((row for row in free if not is_residual[row]), None)
        if number is None:
            names = self.rows.texts()
            names = names if wanted in names else [name.upper() for name in names]
            number = next((i + 1 for i, name in enumerate(names) if name in (wanted, wanted.upper())), 0)
            no_row = ("NONE", "FUNOBJ") if self.extent.objective_columns else ("NONE",)
            if number == 0 and wanted.upper() not in no_row:
                raise InputError(
                    f"{self.deck.source.name}: the objective row '{wanted}' is not declared in ROWS"
                )
        if number > 0 and number - 1 not in free:
            raise InputError(
                f"{self.deck.source.name}: row {wanted or number} is no N row, so not an objective"
            )
        return number - 1 if number else None

    def _read_columns(self, kinds: NDArray[np.str_], nonlinear: Integers, leading: Iterable[Deck]) -> Columns:
        least = np.where(kinds == "N", 0.0, self.options.aij_tolerance)
        is_nonlinear = np.isin(np.arange(len(kinds)), nonlinear)
        undeclared = UndeclaredRows("COLUMNS", self.options.ignores_undeclared)
        columns = Columns(self.rows, least, is_nonlinear, self.extent.jacobian_columns, undeclared)
        for deck in chain(leading, [self.deck]):
            columns.read(deck)
        undeclared.report(self.deck)
        self.deck.warnings += columns.markers.warnings()
        return columns

    def _row_bounds(self, kinds: NDArray[np.str_], rhs: RowValues, ranges: RowValues) -> tuple[Reals, Reals]:
        side = np.zeros(len(kinds))
        side[rhs.row] = rhs.value
        lower = np.where((kinds == "E") | (kinds == "G"), side, -np.inf)
        upper = np.where((kinds == "E") | (kinds == "L"), side, np.inf)
        row, kind, width = ranges.row, kinds[ranges.row], np.abs(ranges.value)
        self.deck.warn(
            ranges.field[kind == "N"], lambda word: f"the range on the free row '{word}' is ignored"
        )
        self.deck.refuse(
            ranges.field[np.isinf(side[row])], lambda word: f"row '{word}' has a range about infinity"
        )
        upward = (kind == "G") | ((kind == "E") & (ranges.value > 0))
        downward = (kind != "N") & ~upward
        upper[row[upward]] = side[row[upward]] + width[upward]
        lower[row[downward]] = side[row[downward]] - width[downward]
        return lower, upper
