"""snopta's usrfun, whose one vector holds the objective and the constraints."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.links.fortran.user_routine import (
    FIRST_CALL,
    LAST_CALL,
    UNDEFINED,
    UNSET,
    VALUES,
    Output,
    Pattern,
    UserRoutine,
)
from snopt_py.links.snopt.arguments import returned
from snopt_py.model.checks import Indices
from snopt_py.model.errors import InputError, InputWarning, Undefined
from snopt_py.model.problem import Vector

ROUNDING = 1e-12  # relative to the sum of the sizes of the terms


class VectorFunction:
    """The objective's row counts from 0, and is -1 if there is none."""

    def __init__(self, usrfun: Callable[..., Any], linear: Triplets, objective_row: int) -> None:
        self.usrfun, self.linear, self.objective_row, self.shape = usrfun, linear, objective_row, linear.shape
        self._has_been_called = self._has_stopped = False
        self._has_value = np.zeros(self.shape[0], bool)

    def with_derivatives(self, entries: Triplets) -> UserRoutine:
        """The function counts only in the rows that have an entry."""
        return self._routine(entries, np.unique(entries.row).astype(np.intp), gives_derivatives=True)

    def differenced(self, entries: Triplets) -> UserRoutine:
        """Every row counts in which `values` has found any, and usrfun is never asked for derivatives."""
        n, row = self.shape[1], self.objective_row
        if row >= 0 and self._has_value[row] and row not in entries.row:  # It seems to be constant.
            entries = entries.plus(Triplets(np.full(n, row), np.arange(n), np.ones(n), self.shape))
        counted = np.union1d(np.flatnonzero(self._has_value), entries.row)
        return self._routine(entries, counted.astype(np.intp), gives_derivatives=False)

    def values(self, x: Vector) -> Vector:
        """Return f, with zero in the rows that only repeat A."""
        status, f, _ = self._call(0, x.copy(), False, np.zeros(self.shape[0] * self.shape[1]))
        if status <= UNDEFINED or not np.isfinite(f).all():
            raise Undefined
        f[self._repeats_linear_part(x, f)] = 0.0
        self._has_value |= f != 0
        return f

    def _routine(self, entries: Triplets, counted: Indices, gives_derivatives: bool) -> UserRoutine:
        is_objective, rows = entries.row == self.objective_row, counted[counted != self.objective_row]
        row, column = entries.row.astype(np.intp), entries.column.astype(np.intp)
        of_rows = np.searchsorted(rows, row[~is_objective]), column[~is_objective]

        def call(mode: int, x: Vector, _: Output, state: int) -> tuple[int, Output]:
            needs_g, unset = gives_derivatives and mode != VALUES, np.full(len(row), UNSET)
            status, f, g = self._call(state, x.copy(), needs_g, unset.copy())
            if (g := np.ravel(g) if needs_g and status > UNDEFINED else unset).size != len(row):
                raise InputError(f"usrfun returned {g.size} values in G, not {len(row)}")
            if state >= LAST_CALL:
                self._warn_of_ignored(x, f, counted)
            objective = f[self.objective_row] if is_objective.any() else 0.0
            return status, Output(objective, g[is_objective], f[rows], g[~is_objective])

        return UserRoutine("usrfun", call, Pattern(column[is_objective], rows, *of_rows))

    def _call(self, state: int, x: Vector, needs_g: bool, g: Vector) -> tuple[int, Vector, Any]:
        """A search and several runs may share the function, with one first call and one stop."""
        f = np.zeros(self.shape[0])
        if state < LAST_CALL:
            if self._has_stopped:
                return UNDEFINED - 1, f, g
            state, self._has_been_called = 0 if self._has_been_called else FIRST_CALL, True
        status, f, g = returned("usrfun", self.usrfun(state, x, 1, f, int(needs_g), g), (0, f, g))
        if (f := np.array(f, float).ravel()).size != self.shape[0]:
            raise InputError(f"usrfun returned {f.size} values in F, not {self.shape[0]}")
        self._has_stopped = (status or 0) < UNDEFINED
        return status or 0, f, g

    def _repeats_linear_part(self, x: Vector, f: Vector) -> Mask:
        """Programs often give a linear row in f as well as in A, since SNOPT never reads it there."""
        return np.abs(f - self.linear.times(x)) <= ROUNDING * self.linear.absolute().times(np.abs(x))

    def _warn_of_ignored(self, x: Vector, f: Vector, counted: Indices) -> None:
        is_lost = (f != 0) & ~self._repeats_linear_part(x, f)
        is_lost[counted] = False
        if is_lost.any():
            cause = f"F[{is_lost.argmax()}] from usrfun was ignored, because its row has no entry in G"
            warnings.warn(cause, InputWarning, stacklevel=1)
