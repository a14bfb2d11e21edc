"""INSERT files of other solvers, and PUNCH files for them. Some tests run CLP, if it is installed."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from oracles import highs, random_data

from snopt_py import InputError, Problem, read, solve, write

INF = np.inf
needs_clp = pytest.mark.skipif(not shutil.which("clp"), reason="clp is not installed")

# Each of A to D is alone in its row. The optimum can be read off the signs of the costs.
PROBLEM = Problem(
    cost=[1, -1, -1, 1, 1, -1, 0],
    matrix=np.eye(5, 7) * [[1], [1], [1], [1], [0]],
    row_lower=[3, 5, -INF, 2, -INF],
    row_upper=[5, 7, 4, INF, 9],
    lower=[0, 0, 0, 0, -10, -10, -INF],
    upper=[INF, INF, INF, INF, 5, 5, INF],
    column_names=["A", "B", "C", "D", "LOW", "HIGH", "FREE"],
    row_names=["RL", "RU", "LE", "GE", "IDLE"],
)
DATA = "matrix", "row_lower", "row_upper", "lower", "upper", "column_names", "row_names"
OPTIMUM = [3, 7, 4, 2, -10, 5, 0]
# The first five are laid out as CLP 1.17, CPLEX 22 and Gurobi 14 write them.
BASES = {
    "clp 1": "NAME          P       \n XL A              RL\n XU B              RU\n XU C              LE\n"
    " XL D              GE\n UL HIGH",
    "clp 2": "NAME          P       VALUES\n XL A              RL     3.\n XU B              RU     7.\n"
    " XU C              LE     4.\n XL D              GE     2.\n UL HIGH      _dummy_     5.\n"
    " BS FREE      _dummy_     0.0",
    "clp 4": "NAME          P       FREEIEEE\n XL A              RL     804000000000\n"
    " XU B              RU     s04000000000\n XU C              LE     g04000000000\n"
    " XL D              GE     004000000000\n UL HIGH      _dummy_     k04000000000",
    "cplex": "* ENCODING=ISO-8859-1\nNAME          p.mps  Iterations 0  Rows 5  Cols 7\n XL A         RL\n"
    " XU B         RU\n XL C         LE\n XU D         GE\n UL HIGH",
    "gurobi": "NAME P 9 Variables 5 Constraints\n XL A         RL\n XL B         RU\n XL C         LE\n"
    " XL D         GE\n UL HIGH\n UL MPS_RgRL",
    "negated slacks": "NAME          P         PUNCH/INSERT\n XU A RL\n XL B RU\n XL C LE\n XU D GE\n"
    " LL LOW -10\n UL HIGH 5",
    "all XL": "NAME P\n XL A RL\n XL B RU\n XL C LE\n XL D GE\n BS IDLE\n UL HIGH",
    "BS": "NAME\n LL RL\n BS A\n BS B\n XU C LE\n BS D\n UL RU\n LL GE\n BS IDLE\n UL HIGH\n LL LOW",
}


def inserted(text, problem=PROBLEM, options=""):
    Path("basis").write_text(f"{text}\nENDATA\n")
    return solve(problem, options=f"Insert file basis\n{options}")


@pytest.mark.parametrize("writer", BASES)
def test_an_optimal_basis_needs_no_iteration(writer):
    result = inserted(BASES[writer])
    assert (result.status, result.iterations, result.x.tolist()) == ("optimal", 0, OPTIMUM)


@pytest.mark.parametrize("writer", ["clp 2", "clp 4", "cplex", "gurobi"])
def test_a_known_writer_needs_no_optimality_to_be_understood(writer):
    changed = Problem(**{name: getattr(PROBLEM, name) for name in DATA}, cost=[1, -1, 1, 1, -1, -1, 0])
    assert inserted(BASES[writer], changed, "Iterations 0").x.tolist() == OPTIMUM


@pytest.mark.parametrize("title", ["NAME", "NAME          P         PUNCH/INSERT"])
def test_a_basis_that_is_not_optimal_is_taken_as_written(title):
    result = inserted(f"{title}\n XU A RL\n XL B RU\n XL D GE", options="Iterations 0")
    assert result.x.tolist() == [5, 5, 0, 2, 5, 5, 0]


def test_a_punch_file_is_taken_as_written_even_next_to_the_optimum():
    text = "NAME          P         PUNCH/INSERT\n XU A RL\n XU B RU\n XU C LE\n XL D GE\n LL LOW\n UL HIGH"
    assert inserted(text, options="Iterations 0").x.tolist() == [5, *OPTIMUM[1:]]


def test_a_map_with_negated_slacks_has_its_ranges_reversed():
    Path("map").write_text("ITN\nM=5 N=7 SB=0\n333301010013\n0\n")
    result = solve(PROBLEM, options="Old basis file map")
    assert (result.iterations, result.x.tolist()) == (0, OPTIMUM)


def test_gurobis_column_for_a_range_may_be_basic():
    problem = Problem(
        cost=[-1], matrix=[[1], [1]], row_lower=[1, -INF], row_upper=[5, 3], column_names="X", row_names="RS"
    )
    result = inserted("NAME P 2 Variables 2 Constraints\n XL X R\n XL MPS_RgR S", problem)
    assert (result.iterations, result.x.tolist()) == (0, [3])


@pytest.mark.parametrize(
    ("tag", "field", "value"), [("VALUES", "200.", 200), ("FREEIEEE", "N04vbfOT2VYd", 700 / 39)]
)
def test_clps_superbasic_has_its_value(tag, field, value):
    result = inserted(f"NAME P {tag}\n BS FREE      _dummy_     {field}", options="Iterations 0")
    assert result.x[-1] == pytest.approx(value, rel=1e-13)


@pytest.mark.parametrize("field", ["N04vbfOT2VY", "N04vbfOT2VY!", "N0zvbfOT2VYd", "N04"])
def test_a_damaged_ieee_value_is_refused(field):
    with pytest.raises(InputError, match="basis, line 2: a finite number"):
        inserted(f"NAME P FREEIEEE\n BS FREE      _dummy_     {field}")


def test_a_name_is_known_without_its_blanks():
    problem = Problem(cost=[-1], matrix=[[1]], row_upper=2, column_names=["X 1"], row_names=["R 1"])
    assert inserted("NAME P\n XU X1 R1", problem).iterations == 0


def clp(problem, *arguments):
    """Return the objective and the iterations. CLP takes the sense only from its command."""
    command = ["clp", "p.mps", "-max" if problem.maximize else "-min", "-presolve", "off", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout
    objective, iterations = re.search(r"Optimal objective (\S+) - (\d+) iterations", log).groups()
    return float(objective), int(iterations)


def written_lp(seed):
    """Its rows and columns have bounds of every kind. Every other one has long names."""
    data = random_data(seed)
    rows, columns = (
        [f"{kind}{'_long' * (seed % 2) * (k % 4)}{k}" for k in range(size)]
        for kind, size in zip("rx", data["matrix"].shape, strict=True)
    )
    write(Problem(**data, row_names=rows, column_names=columns), "p.mps")
    problem = read("p.mps")
    Path("p.mps").write_text(re.sub(r"OBJSENSE\s+MAX\w*\n", "", Path("p.mps").read_text()))
    return problem, highs(problem)[1].getObjectiveValue()


@needs_clp
@pytest.mark.parametrize("form", "1234")
@pytest.mark.parametrize("seed", range(20))
def test_clps_optimal_basis_needs_no_iteration(seed, form):
    problem, best = written_lp(seed)
    clp(problem, "-primalSimplex", "-outputFormat", form, "-basisOut", "clp.bas")
    result = solve(problem, options="Insert file clp.bas")
    assert (result.iterations, result.objective) == (0, pytest.approx(best))


@needs_clp
@pytest.mark.parametrize("seed", range(20))
def test_clp_needs_no_iteration_from_a_punch_file(seed):
    problem, best = written_lp(seed)
    solve(problem, options="Punch file ours.bas")
    assert clp(problem, "-basisIn", "ours.bas", "-primalSimplex") == (pytest.approx(best), 0)
