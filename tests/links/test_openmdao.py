"""The driver, on OpenMDAO's Sellar problem and on Dymos's brachistochrone."""

import pickle
import re
import signal
from pathlib import Path

import dymos
import numpy as np
import openmdao.api as om
import pytest
from dymos.examples.brachistochrone.brachistochrone_ode import BrachistochroneODE
from openmdao.drivers.pyoptsparse_driver import UserRequestedException
from openmdao.test_suite.components.sellar_feature import SellarMDA

from snopt_py.links.openmdao import SnoptDriver

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")


def driven(model, **options):
    problem = om.Problem(model, reports=False)
    problem.driver = SnoptDriver(output_dir=".", print_results=False, **options)
    return problem


def sellar(**options):
    problem = driven(SellarMDA(), **options)
    problem.model.add_design_var("x", lower=0, upper=10, ref=2)
    problem.model.add_design_var("z", lower=[-10, 0], upper=10, ref=[5, 3], ref0=1)
    problem.model.add_objective("obj", scaler=0.5)
    problem.model.add_constraint("con1", upper=0, ref=4)
    problem.model.add_constraint("con2", upper=0)
    problem.model.approx_totals("cs")
    problem.setup(force_alloc_complex=True)
    problem.set_solver_print(-1)
    problem.model.cycle.nonlinear_solver.options.update({"maxiter": 99, "atol": 1e-14, "rtol": 1e-14})
    return problem


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"optimizer": "MINOS"},
        {"optimizer": "FILTERSQP"},
        {"optimizer": "NPSOL"},
        {"optimizer": "NLSSOL"},
        {"gradient_method": "snopt_fd"},
    ],
)
def test_sellar(options):
    problem = sellar(**options)
    assert problem.run_driver().success
    assert (problem["obj"], problem["z"]) == (
        pytest.approx([3.18339], abs=1e-5),
        pytest.approx([1.97764, 0], abs=1e-4),
    )


def test_settings_as_pyoptsparse_takes_them_and_a_recorder(capsys):
    problem = sellar(title="Sellar", hist_file="history")
    settings = {
        "Major iterations limit": 2,
        "iSumm": 6,
        "Hessian": "limited memory",
        "Nonderivative linesearch": None,
    }
    problem.driver.opt_settings.update(settings | {"Print file": "mine.out", "Total real workspace": 10**6})
    problem.driver.add_recorder(om.SqliteRecorder(Path("cases.sql").resolve()))
    with pytest.warns(om.DriverWarning, match="no effect: hist_file"):
        assert not problem.run_driver().success
    problem.cleanup()
    assert problem.driver.pyopt_solution.optInform == {"value": 32, "text": "major iteration limit reached"}
    assert "INFO  32" in capsys.readouterr().out
    assert re.search(r"(?s)Limited-Memory.*Sellar.* z\[1\] ", Path("mine.out").read_text())
    cases = om.CaseReader("cases.sql").get_cases("driver")
    assert (len(cases), cases[-1]["obj"]) == (problem.driver.iter_count, problem["obj"])


class Fragile(om.ExplicitComponent):
    failures = 0

    def setup(self):
        self.add_input("x", 3.0)
        self.add_output("y")
        self.declare_partials("y", "x")

    def compute(self, inputs, outputs):
        if inputs["x"][0] <= 0:
            self.failures += 1
            raise om.AnalysisError("x must be positive")
        outputs["y"] = 20 * inputs["x"] - np.log(inputs["x"])

    def compute_partials(self, inputs, partials):
        partials["y", "x"] = 20 - 1 / inputs["x"]


def test_an_analysis_error_is_an_undefined_point():
    problem = driven(om.Group())
    part = problem.model.add_subsystem("part", Fragile(), promotes=["*"])
    problem.model.add_design_var("x")
    problem.model.add_objective("y")
    problem.setup()
    assert problem.run_driver().success
    assert (problem["x"], part.failures > 0) == (pytest.approx([0.05], abs=1e-6), True)


def test_linear_constraints_stay_linear():
    problem = driven(om.Group())
    problem.model.add_subsystem("cost", om.ExecComp("f = (x - 3)**2 + y**2"), promotes=["*"])
    problem.model.add_subsystem("rule", om.ExecComp("g = x - y + spare + 7"), promotes=["*"])
    problem.model.add_design_var("spare", lower=0)
    problem.model.add_design_var("x")
    problem.model.add_design_var("y")
    problem.model.add_objective("f")
    problem.model.add_constraint("g", equals=8, linear=True, ref=2)
    problem.setup()
    assert problem.run_driver().success
    assert problem.driver.solution.x == pytest.approx([0, 2, 1], abs=1e-6)
    assert re.search(
        r"Nonlinear constraints +0 +Linear constraints +1\n Nonlinear variables +2",
        Path("SNOPT_print.out").read_text(),
    )


def test_a_dymos_brachistochrone_with_colouring():
    problem = driven(om.Group())
    problem.driver.declare_coloring(show_summary=False)
    phase = dymos.Phase(ode_class=BrachistochroneODE, transcription=dymos.Radau(num_segments=10))
    problem.model.add_subsystem("path", dymos.Trajectory()).add_phase("slide", phase)
    phase.set_time_options(fix_initial=True, duration_bounds=(0.5, 10))
    for name in "xyv":
        phase.add_state(name, fix_initial=True, fix_final=name != "v")
    phase.add_control("theta", units="deg", lower=0.01, upper=179.9, rate_continuity=True)
    phase.add_parameter("g", units="m/s**2", val=9.80665)
    phase.add_objective("time", loc="final", scaler=10)
    problem.setup()
    phase.set_time_val(initial=0, duration=2)
    for name, ends in {"x": [0, 10], "y": [10, 5], "v": [0, 9.9]}.items():
        phase.set_state_val(name, ends)
    phase.set_control_val("theta", [5, 100.5])
    assert problem.run_driver().success
    assert problem["path.slide.timeseries.time"][-1, 0] == pytest.approx(1.8016, abs=1e-4)
    assert problem.driver._total_jac.simul_coloring.total_solves() < len(problem.driver.solution.x) / 4


@pytest.mark.parametrize(("objectives", "cause"), [("fg", "but has f, g"), ("v", "but v has 2 entries")])
def test_a_second_objective_and_a_vector_one_are_refused(objectives, cause):
    problem, formulas = driven(om.Group()), ["f = sum(x**2)", "g = sum(x)", "v = x**2"]
    problem.model.add_subsystem("c", om.ExecComp(formulas, x=np.ones(2), v=np.ones(2)), promotes=["*"])
    problem.model.add_design_var("x")
    for name in objectives:
        problem.model.add_objective(name)
    problem.setup()
    with pytest.raises(RuntimeError, match=cause):
        problem.run_driver()


class Impatient(Fragile):
    """It asks to stop from a given call on."""

    def __init__(self, calls, stop):
        super().__init__()
        self.calls, self.stop = calls, stop

    def compute(self, inputs, outputs):
        outputs["y"], self.calls = (inputs["x"] - 9) ** 4, self.calls - 1
        if self.calls <= 0:
            self.stop()

    def compute_partials(self, inputs, partials):
        partials["y", "x"] = 4 * (inputs["x"] - 9) ** 3


def request_a_stop():
    raise UserRequestedException("enough")


@pytest.mark.parametrize("calls", [1, 5])
@pytest.mark.parametrize("stop", [request_a_stop, lambda: signal.raise_signal(signal.SIGUSR1)])
def test_the_user_may_stop_a_run(calls, stop):
    before = signal.signal(signal.SIGUSR1, signal.SIG_IGN)
    problem = driven(om.Group(), user_terminate_signal=signal.SIGUSR1)
    part = problem.model.add_subsystem("part", Impatient(calls, stop), promotes=["*"])
    problem.model.add_subsystem("rule", om.ExecComp("g = 2 * x", x=3.0), promotes=["*"])
    problem.model.add_design_var("x")
    problem.model.add_objective("y")
    problem.model.add_constraint("g", lower=1, linear=True)
    problem.setup()
    assert not problem.run_driver().success
    assert signal.signal(signal.SIGUSR1, before) is signal.SIG_IGN
    assert (problem.driver.pyopt_solution.optInform.value, part.calls) == (71, -1)
    assert problem["x"] == pytest.approx(problem.driver.solution.x)
    assert "SNOPTC INFO  71" in Path("SNOPT_summary.out").read_text()


def test_the_solution_has_what_that_of_pyoptsparse_has():
    problem = sellar()
    problem.run_driver()
    solution, scaled = problem.driver.pyopt_solution, problem.driver.get_design_var_values()
    assert solution.getDVs()["x"] == pytest.approx(scaled["x"][0])
    assert [(each.name, each.value, each.lower) for each in solution.variables["z"]] == [
        ("z_0", pytest.approx(scaled["z"][0]), -11 / 4),
        ("z_1", pytest.approx(scaled["z"][1]), -1 / 2),
    ]
    rule = solution.constraints["con2"]
    assert (rule.value, rule.lower, rule.upper) == (pytest.approx(problem["con2"]), [None], [0])
    assert solution.objectives["obj"].value == pytest.approx(problem["obj"][0] / 2)
    assert solution.userObjCalls == problem.driver.iter_count > solution.userSensCalls > 0
    parts = solution.userObjTime, solution.userSensTime, solution.interfaceTime, solution.optCodeTime
    assert (sum(parts), min(parts) > 0) == (pytest.approx(solution.optTime), True)
    listed = [line.split()[0] for line in solution.summary_str(minimal_print=True).splitlines()[3:]]
    assert (listed, "con2_0" in str(solution)) == (["x_0", "z_1", "con1_0"], True)


def test_snstop_sees_each_major_iteration_and_a_hot_start_goes_on_from_the_saved_arrays():
    def run(last, **more):
        def snstop(iteration, arrays):
            assert arrays["xs"].tolist() == pickle.loads(Path("arrays").read_bytes())["xs"].tolist()
            seen.append(iteration)
            return iteration["nMajor"] == last

        problem, seen = sellar(), []
        problem.driver.opt_settings = more | {
            "snstop function handle": snstop,
            "snSTOP arguments": ["restartDict"],
            "Save major iteration variables": ["Hessian"],
            "Work arrays save file": "arrays",
        }
        problem.run_driver()
        return problem.driver.pyopt_solution, seen

    stopped, first = run(2, Start="Hot")
    assert (stopped.optInform.value, [each["nMajor"] for each in first]) == (74, [0, 1, 2])
    assert first[-1]["funcs"]["obj"] == pytest.approx([stopped.fStar])
    solved, second = run(None, Start="Hot")
    assert second[0]["xuser"]["z"] == pytest.approx(first[-1]["xuser"]["z"])
    assert second[0]["Hessian"] == pytest.approx(first[-1]["Hessian"])
    assert solved.fStar == pytest.approx(3.18339 / 2, abs=1e-5)
