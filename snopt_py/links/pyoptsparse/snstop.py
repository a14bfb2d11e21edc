"""The call of snSTOP at each major iteration."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from math import nan
from typing import Any

import numpy as np

from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.links.fortran.states import as_hs, largest_nonlinear_violation
from snopt_py.links.pyoptsparse.work_arrays import WorkArrays
from snopt_py.model.problem import Problem, all_bounds, count_function_rows
from snopt_py.model.records import Major
from snopt_py.model.start import SUPERBASIC, Start
from snopt_py.options.sparse import SparseOptions
from snopt_py.runs.results import start_at


@dataclass
class Monitor:
    """`matrix` has the caller's pattern. `arrays` are cu, iu, ru, cw, iw and rw."""

    snstop: Callable[..., Any]
    problem: Problem
    options: SparseOptions
    matrix: Triplets
    work: WorkArrays
    arrays: tuple[Any, ...]
    _held: Major | None = None

    def __call__(self, record: Major) -> bool:
        """Return whether the caller asks to stop.

        A point that passes the tests is held back while it is confirmed. pyOptSparse marks the latest
        evaluation at that point as the major iteration, and scripts expect that to end the history.
        """
        if self.catch_up():
            return True
        if record.is_feasible and record.is_optimal:
            self._held = deepcopy(record)  # Its vectors may be the method's own.
            return False
        return self._report(record)

    def catch_up(self) -> bool:
        held, self._held = self._held, None
        return held is not None and self._report(held)

    def _report(self, record: Major) -> bool:
        """The caller gets the arguments in SNOPT's order."""
        start = start_at(self.problem, record)
        self.work.store(start, record.penalties)
        arguments = self._figures(record) | self._vectors(record, start)
        return bool(self.snstop(*arguments.values(), *self.arrays))

    def _figures(self, record: Major) -> dict[str, Any]:
        """A figure that the method at work lacks is zero."""
        problem, n, nnCon = self.problem, self.matrix.shape[1], count_function_rows(self.problem)
        return {
            "KTcond": np.array([record.is_feasible, record.is_optimal]),
            "MjrPrtLvl": self.options.print_level,
            "minimize": -1 if self.options.goal == "max" else 1,
            "n": n,
            "nnCon": nnCon,
            "nnObj": n,
            "nS": record.superbasics,
            "itn": record.iterations,
            "nMajor": record.number,
            "nMinor": record.minors,
            "nSwap": record.swaps,
            "condZHZ": record.condition,
            "iObj": 0,
            "scaleObj": 1.0,
            "ObjAdd": problem.constant,
            "fObj": record.objective - problem.constant,
            "fMerit": record.merit,
            "PenParm": np.array([nan, nan, record.penalty or 0.0, nan]),  # Only the norm has a counterpart.
            "step": record.step or 0.0,
            "primalInf": record.feasibility,
            "dualInf": record.optimality,
            "maxVi": largest_nonlinear_violation(problem, record.point.value),
            "maxViRel": record.feasibility,
        }

    def _vectors(self, record: Major, start: Start) -> dict[str, Any]:
        matrix, entries, pi, x = self.matrix, record.jacobian, record.multipliers.copy(), start.value
        n, nnCon, (lower, upper) = (
            matrix.shape[1],
            count_function_rows(self.problem),
            all_bounds(self.problem),
        )
        values = entries.compressed()[matrix.row, matrix.column] if len(matrix.row) else np.zeros(0)
        rc = np.append(record.gradient - entries.transposed_times(pi), pi)
        return {
            "hs": as_hs(start.state),
            "locJ": np.searchsorted(matrix.column, np.arange(n + 1)) + 1,
            "indJ": matrix.row + 1,
            "Jcol": values,
            "scales": np.ones(len(x)),
            "bl": lower,
            "bu": upper,
            "Fx": x[n : n + nnCon].copy(),
            "fCon": x[n : n + nnCon].copy(),
            "gCon": values[matrix.row < nnCon],
            "gObj": record.gradient.copy(),
            "yCon": pi[:nnCon].copy(),
            "pi": pi,
            "rc": rc,
            "rg": rc[start.state == SUPERBASIC],
            "x": x,
        }
