"""pysnopt explain and pysnopt plot."""

import re
import sys
from contextlib import suppress
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from nonlinear_models import hock_schittkowski, model, rosenbrock

from snopt_py import Problem, read, solve
from snopt_py.logtools.explain import symptoms
from snopt_py.logtools.explain.plots import series
from snopt_py.logtools.parse.parser import read_log
from snopt_py.solvers.registry import SOLVERS
from snopt_py.solvers.snopt.exits import EXITS

LOGS = ROOT / "logs"


@pytest.fixture
def explain(command):
    def run(*arguments):
        status, text, errors = command("explain", *arguments)
        assert (status, errors) == (0, "")
        return " ".join(text.split())

    return run


def test_a_healthy_run_is_told_in_its_own_numbers(explain):
    text = explain(LOGS / "silo.out")
    for part in (
        "The objective ended at 530.52633",
        "The nonlinear rows held from major iteration 5 on.",
        "Convergence was fast",
        "HEIGHT At its upper limit 12. Raising that lowers the objective at the rate of 2.48388 per unit.",
        "each rate holds only for a small change",
        "MeritFunction The objective plus",
        "M (1) The quasi-Newton update needed an extra evaluation.",
        "none of the usual signs",
    ):
        assert part in text
    assert "BSwap" not in text


def test_failures_and_linear_programs(explain):
    assert "VOLUME Its value 523.599 is 476.401 below the limit 1000." in explain(
        LOGS / "silo_infeasible.out"
    )
    assert "satisfied at iteration 3." in explain(LOGS / "portfolio_sqopt.sum")
    assert "Run 2 of 2" in explain(LOGS / "bakery_restart.out")
    Path("cut").write_text((LOGS / "silo.sum").read_text().partition("     4      1")[0])
    assert "truncated: it has no EXIT line" in explain("cut")


def test_a_run_that_was_cut_short_or_ran_away_is_not_misdescribed(explain):
    solve(HS71, options="Print file log\nMajor iterations 2")
    assert "Convergence was under way" in explain("log")
    solve(model([1], None, lambda x: [x[0] ** 2], cost=[-1], row_lower=0), options="Print file log")
    assert "INFO 21" in explain("log")
    assert "cut the step" not in explain("log")


def assignment(n):
    rows = np.vstack([np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))])
    return Problem(cost=np.random.default_rng(0).random(n * n), matrix=rows, row_lower=1, row_upper=1)


def defined_near_the_last(function):
    last = [np.array([-2.0, 1.0])]

    def guarded(x):
        if np.abs(x - last[0]).max() > 0.05:
            return np.nan
        last[0] = x
        return function(x)

    return guarded


HS1, HS71 = hock_schittkowski(1)[0], hock_schittkowski(71)[0]
CUSP = model([-2, -2], None, lambda x: [(1 - x[0]) ** 3 - x[1], x[1] ** 3], cost=[-1, 0], row_lower=[0, 0])
BACKWARDS = Problem(x0=[2, 1], objective=lambda x: (x @ x, -2 * x))
KINK = Problem(
    x0=[3, 1.3],
    lower=-9,
    objective=lambda x: (
        abs(x[0] - 1) + (x[1] - 2) ** 2 + x[0] / 3,
        [np.sign(x[0] - 1) + 1 / 3, 2 * x[1] - 4],
    ),
)
TWICE = model([2, 0.3], None, lambda x: [x @ x, 2 * x @ x], cost=[-1, -1], row_lower=[2, 4], row_upper=[2, 4])
TROUBLES = {
    "The derivative check failed": (BACKWARDS, ""),
    "do not change as their derivatives promise": (BACKWARDS, "Verify level -1"),
    "come from differences": (model([3], lambda x: abs(x[0] - 1) + 0.3 * x[0], exact=False), ""),
    "condU grew": (
        model([1, 1], None, lambda x: [x[0] ** 4, x[0] + x[1]], cost=[1, 0], row_lower=0, row_upper=[0, 0]),
        "Major feasibility 1e-17\nElastic weight 1e20\nScale option 0",
    ),
    "The penalty grew": (CUSP, "Elastic weight 1e12\nMajor feasibility 1e-12\nMajor iterations 50"),
    "badly scaled": (Problem(cost=[1, 1], matrix=[[1e-5, 1e5]], row_lower=1), ""),
    "were degenerate": (assignment(40), "LP method Primal"),
    "Major step limit cut": (HS1, "Major step limit 0.001\nMajor iterations 12"),
    "Violation limit cut": (hock_schittkowski(6)[0], "Violation limit 1e-3\nMajor iterations 30"),
    "Unless it is still going, it crashed": (None, ""),
    "Your code raised an exception": (Problem(x0=[1], objective=lambda x: {}["key"]), ""),
    "suggests a kink": (KINK, ""),
    "equalities seem to be dependent": (TWICE, ""),
    "function was undefined along": (
        Problem(x0=[-2, 1], lower=-9, objective=defined_near_the_last(HS1.objective)),
        "Major iterations 12",
    ),
    "subproblem ended early": (
        model(np.zeros(30), lambda x: np.sum(np.cosh(x - 1)), lower=0),
        "New superbasics 2",
    ),
    "rows are far from linear": (HS71, "Solver minos\nMinor iterations 0\nMajor iterations 6"),
}


@pytest.mark.filterwarnings("ignore:The derivative of")
@pytest.mark.parametrize("words", TROUBLES)
def test_each_diagnosis_has_a_run_that_triggers_it_and_runs_that_do_not(explain, words):
    problem, options = TROUBLES[words]
    with suppress(KeyError):
        solve(problem or HS71, options=f"Print file log\nPrint level 11\n{options}")
    if problem is None:
        Path("log").write_text(Path("log").read_text().partition("SNOPTA EXIT")[0])
    assert words in explain("log")
    assert "none of the usual signs" not in explain("log")
    # The equalities of an assignment problem are dependent indeed.
    lp = read(ROOT / "mps/bakery.mps") if problem is TWICE else assignment(3)
    for healthy in HS71, model([0, 0], rosenbrock, exact=False), lp:
        solve(healthy, options="Print file log\nPrint level 11")
        assert words not in explain("log")


def test_no_diagnosis_lacks_such_a_run():
    assert len(TROUBLES) == len(symptoms.SYMPTOMS)


def test_every_code_can_be_looked_up(explain):
    for code, text in EXITS.values():
        assert re.search(f"INFO {code} -- {' '.join(text.split())} [A-Z]", explain(code))
    assert re.findall(r"INFO (\d+)", explain("EXIT 30")) == ["31", "32", "33", "34"]


@pytest.mark.parametrize(
    ("topic", "words"),
    [
        ("Major step limit", "Default 2.0"),
        ("major step", "the flag l"),
        ("Verify level 3", "Use 3 for every new model"),
        ("Hessian", "Hessian flush"),
        ("Total real workspace", "has no effect"),
        ("nCon", "Points evaluated"),
        ("T", "New superbasics limit"),
    ],
)
def test_options_labels_and_flags_can_be_looked_up(explain, topic, words):
    assert words in explain(topic)


@pytest.mark.parametrize(
    ("topic", "cause"),
    [("49", "no EXIT or INFO 49"), ("Mayor step limit", "Major step limit"), ("a.out", "No such file")],
)
def test_what_cannot_be_looked_up(command, topic, cause):
    status, _, errors = command("explain", topic)
    assert (status, cause in errors) == (2, True)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_the_page_is_self_contained_and_names_stay_text(explain):
    name = "<script>$\\oops$\x1b[31m"
    problem = hock_schittkowski(71, name=name, row_names=['"><img src=x>', "[red]b"])[0]
    solve(problem, options="Print file '$^$ <b>'")
    explain("$^$ <b>", "--html", "run.html")
    page = Page("run.html")
    assert Path("$^$ <b>").read_text() in page.text
    assert not {"script", "b", "link"} & {tag for tag, _ in page.tags}
    assert [each["src"][:22] for _, each in page.tags if "src" in each] == ["data:image/png;base64,"]
    assert {each.get("data-note", "")[:8] for _, each in page.tags} >= {"Optimal:", "r: The H"}
    text = explain("$^$ <b>")
    assert ("[red]b Fixed at 40" in text, "\x1b" in text) == (True, False)


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_several_runs_are_plotted_together(command, suffix, start):
    logs = [LOGS / name for name in ("silo.sum", "bakery_restart.out", "silo_infeasible.out")]
    status, output, errors = command("plot", *logs, "-o", f"run.{suffix}")
    assert (status, output) == (0, "")
    assert [f"warning: {logs[1]} has too few lines" in line for line in errors.splitlines()] == [True, True]
    picture = Path(f"run.{suffix}").read_bytes()
    assert picture.startswith(start)
    assert suffix != "svg" or b"bakery_restart.out, run 2" in picture


def test_the_plotted_figures_are_the_runs():
    seen = []
    solve(HS71, options="Summary file brief", callback=seen.append)
    drawn = series(read_log(Path("brief")).runs[0], ["optimality"])
    assert drawn == [(each.major_iterations, pytest.approx(each.optimality, rel=0.06)) for each in seen]


def test_what_cannot_be_plotted(command, monkeypatch):
    assert "no iteration lines" in command("plot", LOGS / "bakery_regression.sum", "-o", "a.png")[2]
    assert "must end in" in command("plot", LOGS / "silo.sum", "-o", "a.txt")[2]
    monkeypatch.delitem(sys.modules, "snopt_py.logtools.explain.plots")
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "pip install 'snopt-py[plot]'" in command("plot", LOGS / "silo.sum", "-o", "a.png")[2]
    status, _, errors = command("explain", LOGS / "silo.sum", "--html", "a.html")
    assert (status, "the page has no plots" in errors, Path("a.html").exists()) == (0, True, True)


def test_plot_says_when_a_log_has_too_few_lines(pysnopt, command):
    Path("few").write_text(pysnopt("bakery.mps").summary)
    status, _, warning = command("plot", "few", "-o", "a.png")
    assert (status, "too few lines" in warning, "Summary frequency 1" in warning) == (0, True, True)
    Path("all").write_text(pysnopt("bakery.mps", options=["Summary frequency 1"]).summary)
    assert command("plot", "all", LOGS / "silo.sum", "-o", "a.png") == (0, "", "")


def test_a_shadow_price_comes_with_its_range_or_with_a_warning(pysnopt, explain):
    pysnopt("bakery.mps")
    assert "holds only within a range, which may be less than one unit" in explain("bakery.out")
    pysnopt("bakery.mps", options=["Sensitivity Yes"])
    assert "rate of 6.38462 per unit, while it is at least 13.1037 and at most 14.2593." in explain(
        "bakery.out"
    )


def test_a_conflict_is_told_or_offered(pysnopt, explain):
    pysnopt("shortfall.mps")
    assert "Conflict Yes finds" in explain("shortfall.out")
    pysnopt("shortfall.mps", options=["Conflict Yes"])
    assert "row harbour It must be at least 55." in explain("shortfall.out")
    assert "Conflict Yes" not in explain(LOGS / "shortfall_conflict.sum")


def test_the_edge_of_a_functions_domain_is_no_kink(explain):
    def objective(x):
        return np.nan if x[0] > 1.5 else ((x[0] - 3) ** 2 + x[1] ** 2, [2 * x[0] - 6, 2 * x[1]])

    solve(Problem(x0=[0, 2], lower=-9, objective=objective), options="Print file log")
    assert ("was undefined" in explain("log"), "suggests a kink" in explain("log")) == (True, False)


@pytest.mark.filterwarnings("ignore:The derivative of")
@pytest.mark.parametrize("solver", SOLVERS.for_functions())
def test_no_solver_is_called_healthy_after_a_failure_and_each_shows_its_faults(explain, solver):
    def told(problem, options=""):
        with suppress(ZeroDivisionError):
            solve(problem, solver=solver, options=f"Print file log\n{options}")
        return explain("log").partition("Diagnosis")[2]

    nowhere, raising = (Problem(x0=[1], objective=each) for each in (lambda x: np.nan, lambda x: 1 // 0))
    for problem, options in (BACKWARDS, "Verify level -1"), (HS71, "Major iterations 1"), (nowhere, ""):
        assert "none of the usual signs" not in told(problem, options)
    assert "undefined" in told(nowhere)
    assert "ZeroDivisionError" in told(raising)
    assert "dependent" in told(TWICE)
    assert "kink" in told(KINK, "Print frequency 1")


@pytest.mark.parametrize("name", sorted(path.name for path in LOGS.glob("*.out")))
def test_every_label_state_and_key_after_the_iterations_can_be_looked_up(explain, name):
    text = (LOGS / name).read_text()
    statistics = "".join(re.findall(r"(?s)\n( Problem name.*?\n)(?:1?\n|$)", text))
    labels = re.findall(r"(?:(?m:^) |\d  +|  {30})([A-Z][a-zA-Z. ()]*?) +-?[\dN]\S*(?= |\n)", statistics)
    labels += re.findall(r"[ir]stat\( ?\d+\)", text)
    for heading in re.findall(
        r"(?m)^(?:  Number |  \.+Variable| Variable  | \w+ constrnt| Constraint  ).*", text
    ):
        labels += re.split(r"  +|(?<=\.) (?=State)|(?<=bound) (?=Lagr)", heading.strip())
    for run in read_log(LOGS / name).runs:
        labels += filter(
            None, {mark for each in (*(run.rows or ()), *(run.columns or ())) for mark in each[1:3]}
        )
    assert len(set(labels)) >= 10
    for label in set(labels):
        assert re.match("The (figure|label|state|key|flag|column) ", explain("--", label)), label


def test_a_word_with_several_meanings_gets_them_all(explain):
    assert re.findall("The (flag|key) D", explain("D")) == ["flag", "key"]
    assert ("price of a unit" in (text := explain("Elastic weight")), "Default" in text) == (True, True)
