"""A driver for OpenMDAO that stands in for pyOptSparseDriver with SNOPT."""

import signal
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter
from typing import Any

try:
    from openmdao.core.driver import Driver
    from openmdao.utils.om_warnings import DriverWarning, issue_warning
except ImportError as error:
    raise ImportError("the driver needs OpenMDAO: pip install 'snopt-py[openmdao]'") from error

from snopt_py.api import solve_checked
from snopt_py.links.keywords import line_for
from snopt_py.links.openmdao_model import Model
from snopt_py.links.openmdao_monitor import SETTINGS, Monitor
from snopt_py.links.openmdao_solution import Solution
from snopt_py.model.result import Result
from snopt_py.runs.given_options import is_stream, read_given
from snopt_py.solvers.registry import SOLVERS

__all__ = ["SnoptDriver"]

_SUPPORTED = (
    *("optimization", "gradients", "inequality_constraints", "equality_constraints", "two_sided_constraints"),
    *("linear_constraints", "linear_only_designvars", "simultaneous_derivatives"),
)
_UNSUPPORTED = "multiple_objectives", "active_set", "integer_design_vars", "distributed_design_vars"
# pyOptSparse has these, and they have no counterpart here.
_FOREIGN_OPTIONS = "print_opt_prob", "hist_file", "hotstart_file"
# These are settings of pyOptSparse's own, which it takes in any case.
_OWN_SETTINGS = {
    name.lower(): name
    for name in ("iPrint", "iSumm", "Print file", "Summary file", "Problem Type", "Start", *SETTINGS)
}


class SnoptDriver(Driver):  # type: ignore[misc]
    """`opt_settings` takes SPECS phrases and their values. `solution` is the Result of the latest run."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for feature in _SUPPORTED + _UNSUPPORTED:
            self.supports[feature] = feature in _SUPPORTED
        self.supports._read_only = True
        self.opt_settings: dict[str, Any] = {}
        self.solution: Result | None = None
        self.pyopt_solution: Solution | None = None
        self.fail = False

    def _declare_options(self) -> None:
        declare = self.options.declare
        solvers = [name.upper() for name in SOLVERS.for_functions()]
        declare("optimizer", solvers[0], values=solvers, desc="The solver.")
        declare("title", "", types=str, desc="The problem's name in the logs.")
        declare("print_results", True, types=(bool, str), desc="Whether to print how the run ended.")
        methods = ["openmdao", "pyopt_fd", "snopt_fd"]
        declare(
            "gradient_method",
            "openmdao",
            values=methods,
            desc="With either fd, the solver takes differences.",
        )
        declare(
            "output_dir", None, allow_none=True, desc="For the logs; by default the problem's outputs folder."
        )
        behaviors = ["error", "warn", "ignore"]
        declare(
            "singular_jac_behavior", "warn", values=behaviors, desc="For a zero row or column at the start."
        )
        declare("singular_jac_tol", 1e-16, desc="What counts as zero there.")
        declare("user_terminate_signal", None, allow_none=True, desc="A signal that ends the run cleanly.")
        for name in _FOREIGN_OPTIONS:
            declare(name, None, allow_none=True, desc="Accepted from pyOptSparseDriver, with no effect.")

    def _get_name(self) -> str:
        return f"snopt_py_{self.options['optimizer']}"

    def _setup_driver(self, problem: Any) -> None:
        super()._setup_driver(problem)
        if len(self._objs) > 1:
            raise RuntimeError(f"SnoptDriver takes one objective, but has {', '.join(self._objs)}.")
        for name, meta in self._objs.items():
            if meta["size"] != 1:
                raise RuntimeError(f"The objective must be a scalar, but {name} has {meta['size']} entries.")

    def run(self) -> bool:
        """Return whether the run failed."""
        self.result.reset()
        self.iter_count, began = 0, perf_counter()
        self._total_jac = self._total_jac_linear = None
        self._check_for_missing_objective()
        self._check_for_invalid_desvar_values()
        solver, settings = self.options["optimizer"].lower(), dict(self.opt_settings)
        own = {name: settings.pop(key) for key in list(settings) if (name := _OWN_SETTINGS.get(key.lower()))}
        given, model = read_given(list(self._specs_lines(solver, own, settings)), solver), Model(self)
        with self._stopped_by_signal(model):
            problem = model.problem()
            monitor = Monitor(model, problem, own)
            self._warn_of_idle(monitor.idle_settings())
            if previous := monitor.saved_start() if own.get("Start") == "Hot" else None:
                given = given._replace(options=given.options.keeping_hessian())
            result = self.solution = solve_checked(
                problem, given, previous, monitor if monitor.acts else None
            )
        model.leave_at(result.x)

        self.fail = result.status not in ("optimal", "feasible")
        self.pyopt_solution = Solution(model, problem, result, perf_counter() - began)
        if self.options["print_results"]:
            work = f"{result.major_iterations} major iterations, {self.iter_count} model runs"
            print(
                f"{self.options['optimizer']}: {result.message}. Objective {result.objective:.10g}, {work}."
            )
        return self.fail

    def _specs_lines(self, solver: str, own: Mapping[str, Any], settings: Mapping[str, Any]) -> Iterator[str]:
        for phrase, unit_name, kind in (
            ("Print file", "iPrint", "print"),
            ("Summary file", "iSumm", "summary"),
        ):
            unit, name = own.get(unit_name), own.get(phrase, f"{solver.upper()}_{kind}.out")
            target = unit if unit in (0, 6) else name if is_stream(name) else self._output_folder() / name
            yield line_for(phrase, target, solver)
        yield "Exit prefix SNOPTC" * (solver == "snopt")
        yield str(own.get("Problem Type", ""))
        yield from (line_for(name, value, solver) for name, value in settings.items())

    def _warn_of_idle(self, settings: list[str]) -> None:
        if idle := [name for name in _FOREIGN_OPTIONS if self.options[name]] + settings:
            issue_warning(f"These have no effect: {', '.join(idle)}.", category=DriverWarning)

    @contextmanager
    def _stopped_by_signal(self, model: Model) -> Iterator[None]:
        if (number := self.options["user_terminate_signal"]) is None:
            yield
            return
        before = signal.signal(number, lambda *_: setattr(model, "must_stop", True))
        try:
            yield
        finally:
            signal.signal(number, before)

    def _output_folder(self) -> Path:
        folder = Path(self.options["output_dir"] or self._problem().get_outputs_dir())
        folder.mkdir(parents=True, exist_ok=True)
        return folder
