"""pyOptSparse's settings that act at each major iteration: the snSTOP function, and the saved work arrays."""

import pickle
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from snopt_py.formats.text import replace_content
from snopt_py.linalg.sparse.arrays import marked
from snopt_py.links.fortran.states import as_hs, largest_nonlinear_violation, warm_start
from snopt_py.links.openmdao_model import Model, by_name
from snopt_py.links.pyoptsparse.work_arrays import HEAD, WorkArrays, real_length
from snopt_py.model.checks import vector
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem, count_function_rows, nonlinear_columns
from snopt_py.model.records import Major
from snopt_py.model.start import Start
from snopt_py.runs.request import Previous
from snopt_py.runs.results import start_at
from snopt_py.solvers.snopt.options import FULL_MEMORY_COLUMNS

HANDLE, ARGUMENTS, SAVED = "snSTOP function handle", "snSTOP arguments", "Save major iteration variables"
SAVE_FILE, RETURNED = "Work arrays save file", "Return work arrays"
SETTINGS = HANDLE, ARGUMENTS, SAVED, SAVE_FILE, RETURNED
_VARIABLES = "slack", "lambda", "nS", "BSwap", "maxVi", "penalty_vector", "Hessian"


class Monitor:
    def __init__(self, model: Model, problem: Problem, settings: Mapping[str, Any]) -> None:
        self.model, self.problem, self.settings = model, problem, settings
        self.handle, self.path = settings.get(HANDLE), settings.get(SAVE_FILE)
        self.acts, self.columns = bool(self.handle or self.path), marked(nonlinear_columns(problem))
        is_full = len(self.columns) <= FULL_MEMORY_COLUMNS
        self.work = WorkArrays(np.zeros(0, np.intc), np.zeros(0), count_function_rows(problem), is_full)
        for name, known in (SAVED, _VARIABLES), (ARGUMENTS, ("restartDict",)):
            if unknown := [each for each in settings.get(name, ()) if each not in known]:
                raise InputError(f"{name} has {unknown[0]}, which is none of {', '.join(known)}")

    def idle_settings(self) -> list[str]:
        """A driver returns no arrays, and keeps no history in which to save variables."""
        idle = (RETURNED,) if self.handle else (SAVED, RETURNED, ARGUMENTS)
        return [name for name in idle if self.settings.get(name)]

    def saved_start(self) -> Previous | None:
        """Return what the save file holds, if an earlier run has written it."""
        if not (self.path and Path(self.path).is_file()):
            return None
        saved, (m, n) = pickle.loads(Path(self.path).read_bytes()), self.problem.matrix.shape
        sizes = {"hs": n + m, "xs": n + m, "pi": m}
        start = warm_start(
            self.problem, *(vector(f"{self.path}: {key}", saved[key], sizes[key]) for key in sizes)
        )
        self.work.iw, self.work.rw = saved["iw"], saved["rw"]
        return Previous(self.work.with_memory(start, self.columns), n)

    def __call__(self, record: Major) -> bool:
        """Return whether the user's function asks to stop."""
        start, more = start_at(self.problem, record), self.settings.get(ARGUMENTS, ())
        restart = self._restart_dict(start, record) if self.path or more else {}
        if self.path:
            replace_content(Path(self.path), pickle.dumps(restart))
        return bool(self.handle and self.handle(self._iteration_dict(start, record), *[restart] * len(more)))

    def _restart_dict(self, start: Start, record: Major) -> dict[str, Any]:
        work, updates = self.work, len(start.memory.pairs) if start.memory else 0
        m, n = self.problem.matrix.shape
        work.iw, work.rw = np.zeros(HEAD, np.intc), np.zeros(real_length(m, n, work.is_full, updates))
        work.store(start, record.penalties)
        arrays = {"cw": np.full((HEAD, 8), b" "), "iw": work.iw, "rw": work.rw}
        return arrays | {"xs": start.value, "hs": as_hs(start.state), "pi": start.multipliers}

    def _iteration_dict(self, start: Start, record: Major) -> dict[str, Any]:
        model, n, wanted = self.model, len(self.problem.cost), self.settings.get(SAVED, ())
        x, rows = np.split(start.value.copy(), [n])
        factor = self.work.triangular_factor(start.memory) if start.memory and "Hessian" in wanted else None
        variables = {
            "slack": rows,
            "lambda": record.multipliers.copy(),
            "nS": record.superbasics,
            "BSwap": record.swaps,
            "maxVi": largest_nonlinear_violation(self.problem, start.value),
            "penalty_vector": record.penalties,
            "Hessian": None if factor is None else factor.T @ factor,
        }
        return {
            "isMajor": True,
            "nMajor": record.number,
            "nMinor": record.minors,
            "step": record.step or 0.0,
            "feasibility": record.feasibility,
            "optimality": record.optimality,
            "merit": record.merit,
            "condZHZ": record.condition,
            "penalty": record.penalty or 0.0,
            "xuser": by_name(x, model.driver._designvars),
            "funcs": {model.responses[0]: np.array([record.objective]), **by_name(rows, model.nonlinear)},
        } | {name: variables[name] for name in wanted}
