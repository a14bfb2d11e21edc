"""The AMPL protocol, with Pyomo as the client and HiGHS as the judge of duals."""

import re
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from nl_text import nl
from oracles import highs

from snopt_py import Problem, __version__, read, solve

NONLINEAR_SOLVERS = ["snopt", "minos", "filtersqp", "npsol", "nlssol"]


def run(model, **options):
    """The termination condition, and the PRINT file."""
    options = {"print_file": str(Path("my log").resolve())} | options
    results = pyo.SolverFactory("asl:pysnopt").solve(
        model, options=options, load_solutions=False, symbolic_solver_labels=True
    )
    if str(results.solver.status) == "ok":
        model.solutions.load_from(results)
    return str(results.solver.termination_condition), Path("my log").read_text()


def written(model):
    model.write("model.nl", io_options={"symbolic_solver_labels": True})
    return read("model.nl")


def count(log, what):
    return int(re.search(rf"No. of {what} +(\d+)", log)[1])


def new_model(n, **variables):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(n), **variables)
    model.rows = pyo.ConstraintList()
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model, model.x


def linear(sense):
    rng = np.random.default_rng(1)
    matrix, cost = rng.uniform(0.1, 1, (4, 7)), rng.normal(size=7)
    lower, upper = (
        matrix.sum(axis=1) - [0, np.inf, 0.2, 0.5],
        np.add(matrix.sum(axis=1), [0, 0.3, np.inf, 0.4]),
    )
    model, x = new_model(7, bounds=(0, 3))
    for row, least, most in zip(matrix, lower, upper, strict=True):
        model.rows.add((least, pyo.quicksum(a * x[j] for j, a in enumerate(row)), most))
    model.cost = pyo.Objective(expr=pyo.quicksum(c * x[j] for j, c in enumerate(cost)), sense=sense)
    return model, Problem(
        cost=cost, matrix=matrix, row_lower=lower, row_upper=upper, upper=3, maximize=sense == pyo.maximize
    )


def hs71(sense=pyo.minimize):
    model, x = new_model(4, bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    model.rows.add(x[0] * x[1] * x[2] * x[3] >= 25)
    model.rows.add(sum(x[j] ** 2 for j in x) == 40)
    model.cost = pyo.Objective(expr=int(sense) * (x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]), sense=sense)
    return model


@pytest.mark.parametrize(
    ("sense", "solver"), [(pyo.minimize, "snopt"), (pyo.maximize, "snopt"), (pyo.maximize, "qpopt")]
)
def test_an_lp_has_the_solution_and_the_duals_of_highs(sense, solver):
    model, problem = linear(sense)
    peer = highs(problem)[1].getSolution()
    assert run(model, subsolver=solver)[0] == "optimal"
    assert [each.value for each in model.x.values()] == pytest.approx(peer.col_value)
    assert [model.dual[row] for row in model.rows.values()] == pytest.approx(peer.row_dual)
    assert [model.rc[each] for each in model.x.values()] == pytest.approx(peer.col_dual, abs=1e-9)


@pytest.mark.parametrize("with_statuses", [False, True])
def test_an_lp_is_solved_again_without_a_step(with_statuses):
    model, _ = linear(pyo.maximize)
    if with_statuses:
        model.dual.direction = pyo.Suffix.IMPORT
        model.sstatus = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT, datatype=pyo.Suffix.INT)
    first, again = run(model)[1], run(model)[1]
    assert (count(first, "iterations") > 0, count(again, "iterations")) == (True, 0)
    assert "Starting from an advanced basis" in again
    assert not with_statuses or list(model.sstatus.values()).count(1) == 4


@pytest.mark.parametrize(
    ("solver", "sense"), [*((name, pyo.minimize) for name in NONLINEAR_SOLVERS), ("snopt", pyo.maximize)]
)
def test_an_nlp_is_solved_and_then_solved_again_at_once(solver, sense):
    model = hs71(sense)
    assert run(model, subsolver=solver)[0] == "optimal"
    assert int(sense) * model.cost() == pytest.approx(17.0140173)
    assert [int(sense) * model.dual[row] for row in model.rows.values()] == pytest.approx(
        [0.552294, -0.161469], abs=1e-5
    )
    verdict, log = run(model, subsolver=solver)
    assert (verdict, count(log, "major iterations") <= 1) == ("optimal", True)


def test_the_other_termination_conditions():
    model, x = new_model(2)
    model.cost = pyo.Objective(expr=x[0] + (x[1] - 1) ** 2)
    assert run(model)[0] == "unbounded"
    model.rows.add(x[0] >= x[1])
    assert (run(model)[0], model.cost()) == ("optimal", pytest.approx(0.75))
    model.rows.add(x[0] ** 2 + x[1] ** 2 <= -1)
    assert run(model)[0] == "infeasible"
    assert run(hs71(), **{"Major iterations limit": 1})[0] == "maxIterations"


def test_options_come_from_the_environment_and_then_the_command_line(command, monkeypatch):
    written(hs71())
    Path("my.spc").write_text("Begin minos\nMajor iterations 1\nEnd")
    monkeypatch.setenv(
        "pysnopt_options", "outlev 0 hessian_limited_memory major_iterations = 2 print_file='a b'"
    )
    assert command("model", "-AMPL")[:2] == (0, "")
    assert "objno 0 400" in Path("model.sol").read_text()
    assert "Limited-Memory" in Path("a b").read_text()
    command("model.nl", "-AMPL", "major_iterations=99", "specs=my.spc")
    assert re.match(r"(?s)snopt-py .*minos: optimal.*objno 0 0\n", Path("model.sol").read_text())
    status, _, errors = command("model", "-AMPL", "maxit=5")
    assert (status, "unknown keyword 'maxit'" in errors) == (2, True)
    assert "major_step_limit" in command("-=")[1]


def defined_objective(definition, sense=pyo.minimize):
    model, x = new_model(2, initialize=0.5)
    model.z = pyo.Var()
    model.rows.add(2 * model.z - int(sense) * definition(x) == 6)
    model.rows.add(x[0] + x[1] <= 1)
    model.cost = pyo.Objective(expr=4 * model.z + 1, sense=sense)
    return model


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("solver", [*NONLINEAR_SOLVERS, "sqopt", "qpopt"])
def test_an_objective_variable_is_substituted_out_and_restored(solver, sense):
    curve = pyo.exp if solver in NONLINEAR_SOLVERS else lambda t: t**2
    problem = written(defined_objective(lambda x: curve(x[0] - 1) + (x[1] - 3) ** 2 - 5 * x[0], sense))
    plain, seen = solve(problem, options="Substitute objective No\nOptimality tol 1e-9"), []
    result = solve(problem, solver=solver, options="Print file log", callback=seen.append)
    assert "column z, is replaced by its definition in row rows[1]" in Path("log").read_text()
    for name in "objective", "x", "row_activity", "row_dual", "reduced_gradient":
        assert getattr(result, name) == pytest.approx(getattr(plain, name), abs=1e-4)
    assert all(each.objective == pytest.approx(problem.cost @ each.x + 1) for each in seen)
    assert solve(problem, solver=solver, start=result).major_iterations <= 1


def test_a_bounded_objective_variable_stays():
    model = defined_objective(lambda x: (x[0] - 1) ** 4 + x[1] ** 2)
    model.z.setlb(5)
    assert solve(written(model)).objective == pytest.approx(21)


@pytest.mark.parametrize("solver", NONLINEAR_SOLVERS)
def test_scaling_factors_are_used(solver):
    model = hs71()
    model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    model.scaling_factor[model.x[1]], model.scaling_factor[model.rows[2]] = 0.25, 1 / 32
    model.write("model.nl", io_options={"scale_model": False})
    problem = read("model.nl")
    result = solve(problem, solver=solver, options="Print file log")
    assert (problem.column_scale.tolist(), problem.row_scale.tolist()) == ([1, 4, 1, 1], [1, 32])
    assert result.objective == pytest.approx(17.0140173)
    assert re.search(r"Max pi +\(scaled\) +2 5.2E\+00", Path("log").read_text())


@pytest.mark.parametrize("solver", NONLINEAR_SOLVERS)
def test_evaluation_errors_are_named_and_limited(solver):
    model, x = new_model(1, initialize=0.9)
    model.gain = pyo.Constraint(expr=pyo.log(x[0]) >= -5)
    model.cost = pyo.Objective(expr=100 * x[0])
    problem = written(model)
    results = [
        solve(problem, solver=solver, options=f"Summary file log{k}\nEvaluation error limit {k}")
        for k in (0, 99)
    ]
    assert [each.status for each in results] == ["function-error", "optimal"]
    assert "Evaluation error limit is exceeded" in Path("log0").read_text()
    assert "Evaluation error 1: row gain is nan" in Path("log99").read_text()


@pytest.mark.parametrize("solver", NONLINEAR_SOLVERS)
def test_feasible_exit(solver):
    problem = written(hs71())
    plain, mended = (
        solve(problem, solver=solver, options=f"Major iterations 1\n{line}") for line in ("", "Feasible exit")
    )
    assert (plain.status, abs(plain.x @ plain.x - 40) > 0.01) == ("limit", True)
    x = mended.x
    assert (mended.status, x @ x, x.prod() > 25 - 1e-4) == ("limit", pytest.approx(40, abs=1e-4), True)
    assert mended.objective == pytest.approx(x[0] * x[3] * x[:3].sum() + x[2])


def test_a_piecewise_function_is_refused_by_its_suffix(command):
    model, x = new_model(2, bounds=(0, 2))
    model.curve = pyo.Piecewise(x[1], x[0], pw_pts=[0, 1, 2], f_rule=[0, 3, 1], pw_constr_type="EQ")
    model.cost = pyo.Objective(expr=x[1])
    model.write("model.nl")
    status, _, errors = command("model", "-AMPL")
    assert (status, Path("model.sol").exists()) == (2, False)
    assert re.search(r"model.nl, line \d+: the suffix (sosno|ref) describes special ordered sets", errors)


def test_the_message_says_that_integers_were_relaxed():
    model, x = new_model(1, within=pyo.Binary)
    model.rows.add(2 * x[0] <= 1)
    model.gain = pyo.Objective(expr=x[0], sense=pyo.maximize)
    results = pyo.SolverFactory("asl:pysnopt").solve(model)
    assert (x[0].value, "the relaxation is solved" in results.solver.message) == (0.5, True)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_the_duals_of_the_bounds_are_those_of_highs(sense):
    model, problem = linear(sense)
    problem.upper[:] = 1.5
    model.x.setub(1.5)
    model.ipopt_zL_out, model.ipopt_zU_out = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    run(model)
    peer = highs(problem)[1].getSolution()
    for duals, bound in (model.ipopt_zL_out, 0), (model.ipopt_zU_out, 1.5):
        expected = np.where(np.isclose(peer.col_value, bound), peer.col_dual, 0)
        assert expected.any()
        assert [duals[each] for each in model.x.values()] == pytest.approx(expected, abs=1e-9)


def answer(command, *options):
    """The screen, the first variable and the objno line, for the file t.nl."""
    status, screen, errors = command("t", "-AMPL", *options)
    assert status == 0, errors
    x, last = re.search(r"(.*)\n(objno .*)", Path("t.sol").read_text()).groups()
    return screen, float(x), last


def two_objectives(more=""):
    """Minimize (x - 1)^2, or else maximize 3x, between -5 and 5."""
    counts = {2: "1 0 2 0 0", 8: "0 1"}
    text = nl("o5 o1 v0 n1 n2", n=1, bounds="0 -5 5", counts=counts, more=f"O1 1;n0;G1 1;0 3;{more}")
    Path("t.nl").write_text(text)


def test_objno_chooses_the_objective(command):
    two_objectives()
    assert answer(command)[1:] == (1, "objno 0 0")
    assert "only the first is used" in Path("t.sol").read_text()
    assert answer(command, "objno=2")[1:] == (5, "objno 1 0")
    assert "objective 15\n\nOptions" in Path("t.sol").read_text()
    assert answer(command, "objno=0")[2] == "objno -1 0"
    assert "objective 0\n" in Path("t.sol").read_text()
    assert "there is no objective 3; the file has 2" in command("t", "-AMPL", "objno=3")[2]


def test_weights_of_objectives_are_refused_unless_one_objective_is_chosen(command):
    two_objectives("S6 2 objweight;0 1;1 2")
    assert "the suffix objweight describes weighted" in command("t", "-AMPL")[2]
    assert answer(command, "objno=1")[1] == 1


def test_version_and_qpcheck(command):
    two_objectives()
    assert answer(command, "version", "outlev=0")[0] == f"snopt-py {__version__}\n"
    assert "No. of major iterations" not in answer(command, "qpcheck=1")[0]
    screen, x, _ = answer(command, "qpcheck=0")
    assert ("No. of major iterations" in screen, x) == (True, pytest.approx(1))


@pytest.mark.parametrize("objrep", range(4))
def test_objrep_decides_on_the_substitution(objrep):
    model = defined_objective(lambda x: (x[0] - 1) ** 4 + x[1] ** 2)
    assert ("is replaced by its definition" in run(model, objrep=objrep)[1]) == (objrep >= 2)
    assert model.cost() == pytest.approx(13, abs=1e-5)


@pytest.mark.parametrize(
    ("argument", "log"),
    [
        ("objno=2 outlev=0 print_file=log", "log"),
        ("print_file=log objno=2 outlev=0", "log"),
        ("print_file = 'a=b c' objno 2 maximize outlev 0", "a=b c"),
    ],
)
def test_one_argument_may_hold_several_options(command, argument, log):
    two_objectives()
    assert answer(command, argument) == ("", 5, "objno 1 0")
    assert "EXIT" in Path(log).read_text()


@pytest.mark.parametrize(
    ("argument", "cause"),
    [
        ("objno=first", "option 'objno' takes a whole number, not 'first'"),
        ("objrep=4", "takes 0, 1, 2 or 3"),
        ("outlev=0 maxit=5", "unknown keyword 'maxit'"),
        ("outlev=0 specs='a", "unmatched quote"),
    ],
)
def test_a_bad_keyword_is_named(command, argument, cause):
    two_objectives()
    status, _, errors = command("t", "-AMPL", argument)
    assert (status, cause in errors) == (2, True), errors
