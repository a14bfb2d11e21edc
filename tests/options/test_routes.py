"""On every route, the logs show each iteration and name the methods that ran."""

import re
from pathlib import Path

import numpy as np
import pytest
from oracles import staircase
from scenes import READING, SCENES, runner

from snopt_py import Problem, solve
from snopt_py.logtools.parse.parser import read_log

ROUTES = [(solver, scene) for solver in SCENES for scene in SCENES[solver] if scene not in READING]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    return runner(tmp_path_factory.mktemp("models"))


def printed(text):
    """The last run in the PRINT file, which follows the SUMMARY."""
    Path("log").write_text(text[text.index(".out\n") + 4 :])
    return read_log(Path("log")).runs[-1]


def parameter(text, label):
    """It is None if the block has no such cell, and empty if the cell has no value."""
    block = re.search(r"(?s)\n Parameters\n.*?\n Matrix [Ss]tatistics", text)[0]
    cell = re.search(rf" {label}\.+ {{0,9}}(\S*)", block)
    return cell and cell[1]


@pytest.mark.parametrize(
    ("solver", "scene"), [each for each in ROUTES if each[0] in ("snopt", "sqopt", "minos")]
)
def test_every_iteration_has_a_line_with_an_objective(solver, scene, written):
    run = printed(written(solver, scene))
    steps = [line for line in run.lines if not line.is_major or "barrier" in line.fields]
    numbers = {int(line.get("iteration")) for line in steps}
    assert numbers >= set(range(1, int(run.figures["iterations"]) + 1))
    measures = {"objective", "auxiliary objective", "merit", "violation"}
    # The linear phase ends with a sum of zero, which is blank, before the objective has been evaluated.
    feasible_at = [number for number, text in run.events if text.startswith("Feasible linear")][:1]
    bare = {line.get("iteration") for line in steps if not measures & line.fields.keys()}
    assert bare <= {*feasible_at * bool(run.majors)}


@pytest.mark.parametrize("method", ["LP method Dual", "LP method Interior", "LP method Primal"])
@pytest.mark.parametrize("solver", ["snopt", "sqopt"])
def test_every_lp_method_keeps_to_the_frequencies_and_ends_at_the_objective(solver, method):
    frequencies = {"Print": 1, "Summary": 3}
    lines = [f"{log} {what}" for log, k in frequencies.items() for what in (f"file {log}", f"frequency {k}")]
    result = solve(staircase(60), solver=solver, options=[method, *lines])
    for log, frequency in frequencies.items():
        steps = [line for line in read_log(Path(log)).runs[0].lines if line.get("iteration")]
        numbers = sorted({line.get("iteration") for line in steps})
        assert numbers == list(range(frequency, result.iterations + 1, frequency))
    last = read_log(Path("Print")).runs[0].lines[-1]
    assert last.get("objective") == pytest.approx(result.objective, rel=1e-6)


@pytest.mark.parametrize("sense", ["Minimize", "Maximize"])
def test_the_dual_objective_nears_the_optimum_from_the_other_side(sense):
    rng = np.random.default_rng(0)
    problem = Problem(
        cost=rng.normal(size=40), matrix=rng.normal(size=(20, 40)), row_lower=0.5, row_upper=1, upper=2
    )
    result = solve(problem, options=[sense, "LP method Dual", "Print file log", "Print frequency 1"])
    assert "Dual objective" in Path("log").read_text()
    gaps = [line.get("objective") - result.objective for line in read_log(Path("log")).runs[0].lines]
    gaps = np.array(gaps) * (1 if sense == "Maximize" else -1)
    assert gaps[0] > 1
    assert np.all(np.diff(gaps) < 1e-3)


@pytest.mark.parametrize(
    ("scene", "cells"),
    [
        ("primal", {"LP method": "Primal", "Crash option": "3", "Partial price": "1", "QPsolver \\w+": None}),
        ("dual", {"LP method": "Dual", "Crash option": "0", "Partial price": "1"}),
        ("cholesky", {"QPsolver Cholesky": "", "Full-Memory Hessian": None}),
        ("interior", {"QPsolver Interior": "", "Crash option": "0", "Partial price": None, "Pricing": None}),
        ("bfgs", {"NLP method SQP": "", "Full-Memory Hessian": "", "QPsolver Cholesky": ""}),
        ("exact", {"Exact Hessian": "", "QPsolver Interior": "", "Hessian updates": None}),
        ("barrier", {"NLP method Barrier": "", "Exact Hessian": "", "QPsolver \\w+": None}),
        ("limited_barrier", {"Limited-Memory Hessian": "", "Hessian updates": "6"}),
    ],
)
def test_the_parameters_name_the_methods_that_ran(scene, cells, written):
    assert {label: parameter(written("snopt", scene), label) for label in cells} == cells


def test_the_parameters_follow_a_choice_that_the_size_made():
    solve(Problem(cost=-np.ones(300), hessian=np.eye(300), upper=9), options="Print file log")
    assert parameter(Path("log").read_text(), "QPsolver Interior") == ""


@pytest.mark.parametrize(
    ("solver", "scene", "label"),
    [
        ("snopt", "dual", "Crash option +\\d"),
        ("snopt", "interior", "Crash option +\\d|Hessian products"),
        ("snopt", "barrier", "Penalty parameter +\\d"),
        ("filtersqp", "dense", "Penalty parameter +\\d"),
    ],
)
def test_a_figure_that_was_not_measured_is_left_out(solver, scene, label, written):
    assert not re.search(label, written(solver, scene))
    assert re.search(label, written("snopt", "cholesky") + written("snopt", "bfgs"))


LARGE = {
    "LP": staircase(600),
    "QP": staircase(300, quadratic=True),
    "NLP": Problem(
        cost=np.zeros(300),
        objective=lambda x: (np.cosh(x - 1).sum(), np.sinh(x - 1)),
        matrix=np.ones((1, 300)),
        row_upper=100,
    ),
}


@pytest.mark.parametrize("documented", [[], ["--option=Methods Documented"]])
@pytest.mark.parametrize(
    ("solver", "kind"), [(solver, kind) for solver in ("snopt", "sqopt", "minos") for kind in LARGE][:-1]
)
def test_the_checklist_changes_nothing_where_size_picks_the_method(solver, kind, documented, command):
    if (solver, kind) == ("sqopt", "NLP"):
        solver = "filtersqp"
    _, checklist, _ = command("options", "--solver", solver, *documented)
    own = [flag.removeprefix("--option=") for flag in documented]
    plain, listed = (solve(LARGE[kind], solver=solver, options=options) for options in (own, checklist))
    assert (listed.iterations, listed.x.tolist()) == (plain.iterations, plain.x.tolist())


@pytest.mark.parametrize("kind", LARGE)
def test_the_documented_methods_solve_a_large_problem_too(kind):
    options = ["Print file log", "Methods Documented"]
    result, text = solve(LARGE[kind], options=options), Path("log").read_text()
    assert (result.status, result.objective) == ("optimal", pytest.approx(solve(LARGE[kind]).objective))
    assert not re.search("Presolve|Dual obj|KKT|Interior|Barrier|Steepest|LP method", text)
    assert parameter(text, "Crash option") == "3"
    assert parameter(text, "Partial price") == ("10" if kind == "LP" else "1")


@pytest.mark.parametrize(
    ("solver", "scene"), [each for each in ROUTES if not SCENES[each[0]][each[1]].options]
)
def test_documented_logs_have_only_the_originals_notices(solver, scene, written):
    documented = (
        r"Feasible (linear (constraints|rows)|point found)|PP\d\.|Elastic Phase 2|Singular basis"
        r"|feasible solution\.|linear constraints satisfied"
    )
    notices = re.findall(r"(?m)^ Itn +\d+(?::| --) +(.*)", written(solver, scene, "Methods Documented"))
    assert [text for text in notices if not re.match(documented, text)] == []
