"""Each option changes the run on every route on which it must act, beyond its own echo in the logs.

Both the run without the option and the run with it must show the scene's route in their logs, so that no
other method can stand in for the one under test.
"""

import re
from pathlib import Path

import pytest
from samples import quietly
from scenes import BAKERY, SCENES, SILO, runner, without_parameters

from snopt_py.options.declaration import Ignored, Scope
from snopt_py.solvers.registry import TABLES

# Each table maps a SPECS line to the scenes on which it must act, in every solver that has the option and
# the scene. Lines before a semicolon are given to both runs. A scene marked ! is one whose route the option
# itself ends, changes or keeps out of the logs, so that only the run without it has to show the route.
LPS = "primal dual presolved"
ACTIVE = f"{LPS} cholesky cg qp wide"
SQPS = "bfgs limited exact sqp_interior"
NLPS = f"{SQPS} lagrangian row dense sparse"
RESULT_FILES = "New basis", "Punch", "Dump", "Solution"
EVERY_ROUTE = f"{ACTIVE} interior lp {NLPS}"


def leaving(scenes):
    return " ".join(f"{scene}!" for scene in scenes.split())


SHARED = {
    "Maximize": "primal dual presolved cholesky! interior! lp qp bfgs exact! lagrangian dense",
    "Substitute objective No": "defined",
    "Methods Documented": "defined",
    "Infinite bound size 0.99": leaving("primal cholesky lp qp bfgs lagrangian dense"),
    "Time limit 1e-9": leaving(EVERY_ROUTE),
    "Scale option 0": EVERY_ROUTE,
    "Print file named": "bakery",
    "Summary file named": "bakery",
    "Timing level 3": "bakery",
    "Solution No": "bakery",
    "Sensitivity Yes": "bakery",
    "Conflict Yes": "quarries",
    "Conflict file named": "quarries",
    "Suppress options listing": "bakery",
    "Objective NONE": "bakery",
    "Residual rows ALL": "fit",
    "RHS NONE": "bakery",
    "Ranges NONE": "bakery",
    "Bounds NONE": "bakery",
    "Lower bound 1": "bakery",
    "Upper bound 1": "bakery",
    "Aij tolerance 0.5": "bakery",
    "List limit 3": "bakery",
    "Error message limit 1": "faulty",
    "Undeclared rows Ignore": "faulty!",
    "Nonlinear constraints 0": "silo!",
    "Nonlinear variables 2": "silo!",
    "Nonlinear objective variables 2": "silo!",
    "Nonlinear Jacobian variables 2": "silo!",
    "Derivative level 0": NLPS,
    "Derivative level 0; Function precision 1e-6": NLPS,
    "Derivative level 0; Difference interval 1e-3": NLPS,
    "Derivative level 0; Central difference interval 0.1": "bfgs exact! lagrangian row dense",
    "Verify level 3": "barrier bfgs exact lagrangian row dense",
    "Verify level 3; Start objective check at column 2": "silo",
    "Verify level 3; Stop objective check at column 2": "silo",
    "Verify level 3; Start constraint check at column 2": "silo",
    "Verify level 3; Stop constraint check at column 2": "silo",
    "Evaluation error limit 0": "log",
    "Major iterations limit 2": f"{SQPS} barrier lagrangian dense sparse",
    "Major iterations 3; Feasible exit": f"{SQPS} barrier lagrangian dense sparse",
}
SPARSE = SHARED | {
    "Print frequency 2": f"{ACTIVE} bfgs lagrangian",
    "Summary frequency 1": f"{ACTIVE} bfgs",
    "Expand frequency 2; System information Yes": "primal presolved qp wide",
    "Feasibility tolerance 0.1": f"{ACTIVE} interior",
    "Optimality tolerance 0.5": EVERY_ROUTE,
    "Scale tolerance 0.01": f"{LPS} wide",
    "Scale print": "primal cholesky interior qp wide",
    "Crash option 3; Crash option 0": ACTIVE,
    "Crash option 3; Crash tolerance 0.99": ACTIVE,
    "Iterations limit 3": leaving(EVERY_ROUTE),
    "Pricing Dantzig": "primal cholesky cg qp wide",
    "Pricing Dantzig; Partial price 3": "primal cholesky cg qp wide",
    "Pivot tolerance 0.5": "primal presolved! cholesky cg qp wide",
    "Expand frequency 2": "primal presolved cholesky cg qp wide",
    "Superbasics limit 1": "cholesky cg! qp wide bfgs limited lagrangian",
    "Factorization frequency 2": ACTIVE,
    "Factorization frequency 5; LU factor tolerance 1.01": ACTIVE,
    "Factorization frequency 5; LU singularity tolerance 0.5": ACTIVE,
    "Factorization frequency 5; LU density tolerance 0.01": ACTIVE,
    "Factorization frequency 5; LU complete pivoting": ACTIVE,
    **{f"{file} file named": "primal presolved interior qp bfgs exact lagrangian" for file in RESULT_FILES},
    "Solution file named; Cut names Yes": "defined",
    "New basis file a; Save frequency 1; Backup basis file b": f"{ACTIVE} barrier bfgs exact lagrangian",
    "New basis file a; Backup basis file b; Save frequency 1": "primal qp cholesky bfgs lagrangian",
    "Old basis file ../map": "bakery",
    "Insert file ../punch": "bakery",
    "Load file ../dump": "bakery",
    "Linesearch tolerance 0.01": f"{SQPS} lagrangian row",
    "Nonderivative linesearch": f"{SQPS} lagrangian row",
    "Penalty parameter 30": f"{SQPS} lagrangian",
    "Proximal point method 2": "row",
    "Unbounded objective value 30": "steep",
    "Unbounded step size 0.01": f"{SQPS} lagrangian row",
}
LARGE = {
    "Check frequency 1": "dual",
    "Presolve Yes": "primal! dual!",
    "LP method Dual": "primal! presolved",
    "QPSolver Interior": "cholesky! limited!",
    "QPSolver CG": "cholesky! wide",
    "Reduced Hessian dimension 1": "cholesky! wide",
    "Subspace tolerance 1e-9": "cg",
    "CG tolerance 0.5": "cg",
    "CG iterations 1": "cg",
    "Elastic mode 2": "primal cholesky interior! elastic bfgs exact",
    "Elastic objective 1": "elastic",
    "Elastic objective 1; Elastic weight 0.5": "elastic",
}
ORTHOGONAL_FACTORS = SHARED | {
    "Maximize": "lp qp! dense",
    "Nolist": "bakery",
    "Scale option 0; Defaults": "lp",
    "Infinite step size 0.01": "lp",
    "Feasibility tolerance 0.1": "lp qp",
    "Optimality tolerance 0.5": "lp qp residuals dense squares",
    "Crash tolerance 0.99": "qp residuals",
}
DENSE_SQP_EFFECTS = ORTHOGONAL_FACTORS | {
    "Major print level 30": "lp qp dense",
    "Minor print level 1": "dense",
    "Linear feasibility tolerance 0.1": "lp qp",
    "Nonlinear feasibility tolerance 0.5": "dense",
    "Infinite step size 0.01": "lp dense",
    "Minor iterations limit 1": "lp qp silo",
    "Step limit 0.1": "dense squares",
    "Linesearch tolerance 0.01": "dense squares",
}
EFFECTS = {
    "snopt": SPARSE
    | LARGE
    | {
        "Objective row 2": "bakery!",
        "Major print level 0": leaving("primal bfgs"),
        "Minor print level 10": f"{ACTIVE} interior bfgs",
        "Log style 7.7": "primal! bfgs!",
        "Exit prefix SNOPTB": "primal bfgs",
        "Minor feasibility tolerance 0.01": "primal",
        "Minor optimality tolerance 0.5": f"{ACTIVE} interior",
        "Major optimality tolerance 0.1": f"primal cholesky {SQPS} barrier",
        "Major feasibility tolerance 0.5": f"{SQPS} barrier",
        "NLP method Barrier": "bfgs! exact!",
        "Minor iterations limit 1": "wide",
        "New superbasics limit 1": "wide",
        "Major step limit 0.1": SQPS,
        "Violation limit 0.01": SQPS,
        "Elastic weight 0.5": "impossible",
        "Hessian exact": "bfgs! wide!",
        "Hessian frequency 2": "bfgs",
        "Hessian updates 2": "limited sqp_interior limited_barrier",
        "Hessian flush 2": "bfgs limited sqp_interior",
    },
    "sqopt": SPARSE | LARGE | {"Print level 0": leaving("primal cholesky"), "Log style 7.7": "primal!"},
    "minos": SPARSE
    | {
        "Print level 0": "primal qp row",
        "Summary frequency 1; Summary level 1": "lagrangian",
        "Debug level 100": "primal qp wide lagrangian",
        "Row tolerance 0.5": "silo",
        "Multiple price 3": "primal! qp wide",
        "Weight on linear objective 1": "primal qp",
        "Hessian dimension 1": "qp row lagrangian",
        "Subspace tolerance 0.99": "qp wide",
        "Minor damping parameter 0.01": "row lagrangian",
        "Major damping parameter 0.01": "lagrangian",
        "Minor iterations limit 1": "lagrangian",
        "Lagrangian No": "lagrangian",
        "Completion Full": "lagrangian",
        "Radius of convergence 30": "lagrangian",
        "LU swap tolerance 0.99": "lagrangian",
        "Elastic weight 0.5": "impossible",
        "Cycle limit 1": "cycles!",
        "Cycle limit 2; Cycle print 2": "cycles",
        "Cycle tolerance 0.5": "cycles!",
    },
    "qpopt": SHARED
    | {
        "Print level 30": "lp qp",
        "Nolist": "bakery",
        "Problem type LP": "qp",
        "Hessian rows 2": "qp",
        "Infinite step size 0.01": "lp",
        "Feasibility tolerance 0.1": "lp qp",
        "Optimality tolerance 0.5": "lp qp",
        "Min sum Yes": "shortfall",
        "Crash tolerance 0.99": "qp",
        "Feasibility phase iteration limit 1": "lp shortfall",
        "Optimality phase iteration limit 1": "lp qp",
        "Expand frequency 2": "qp shortfall",
        "Maximum degrees of freedom 1": "qp",
        "Rank tolerance 0.5": "qp",
        "Scale option 0; Defaults": "lp",
    },
    "lssol": ORTHOGONAL_FACTORS
    | {
        "Print level 30": "lp qp residuals",
        "Problem type LP": "qp residuals!",
        "Feasibility phase iteration limit 1": "lp shortfall",
        "Optimality phase iteration limit 1": "lp qp residuals",
        "Rank tolerance 0.9": "qp residuals",
    },
    "npsol": DENSE_SQP_EFFECTS,
    "nlssol": DENSE_SQP_EFFECTS | {"Unit initial Hessian": "squares", "Reset frequency 9": "squares"},
    "filtersqp": SHARED
    | {
        "Print level 4": "lp qp dense sparse",
        "Output name named": "bakery",
        "Least objective value 1e6": "dense sparse",
        "Optimality tolerance 0.5": "lp qp dense sparse",
        "Trust region radius 0.1": "dense sparse",
        "Filter bound factor 1e-3; Filter upper bound 0.01": "dense sparse",
        "Filter upper bound 0.01; Filter bound factor 30": "silo",
        "Filter size 2": "dense sparse",
        "Iterations limit 3": "lp qp dense sparse",
        "Superbasics limit 1": "qp dense sparse",
        "Dense limit 0": "dense",
    },
}
# These need more of a setting, such as rounding errors or an earlier run, and have tests of their own.
ELSEWHERE = [
    *("Check frequency", "LU update tolerance", "Problem number", "Jacobian"),
    *("Scale mode", "Cold start", "Solver", "MPS file", "Hessian"),
]


def option_in(line, solver):
    """The solver's own option whose phrase begins the line, or None."""
    spellings = [each for each in TABLES.spellings(solver) if f"{line} ".startswith(f"{each.phrase} ")]
    option = max(spellings, key=lambda each: len(each.phrase)).option if spellings else None
    return None if isinstance(option, Ignored) else option


CASES = [
    (solver, lines, scene)
    for solver, table in EFFECTS.items()
    for lines, scenes in table.items()
    for scene in scenes.split()
    if scene.rstrip("!") in SCENES[solver] and option_in(lines.split("; ")[-1], solver)
]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    run = runner(tmp_path_factory.mktemp("models"))
    return lambda *arguments: without_parameters(run(*arguments))


def noted(text, solver):
    return [option_in(phrase, solver) for phrase in re.findall(r"Note --- (.*?) has no effect", text)]


def assert_on_route(scene, text):
    assert re.search(scene.route, text), "the run did not take the route"
    assert not re.search(scene.detours, text), "the run left the route"


@pytest.mark.parametrize(("solver", "lines", "scene"), CASES)
@pytest.mark.exhaustive
def test_it_acts_on_this_route(solver, lines, scene, written):
    (*company, line), name = lines.split("; "), scene.rstrip("!")
    plain, changed = written(solver, name, *company), written(solver, name, *company, line)
    assert_on_route(SCENES[solver][name], plain)
    if not scene.endswith("!"):
        assert_on_route(SCENES[solver][name], changed)
    assert "--option" not in changed, "the line was refused"
    assert option_in(line, solver) not in noted(changed, solver)
    is_same = changed == plain  # pytest would take long to explain an assertion on the texts
    assert not is_same


@pytest.mark.parametrize(
    ("solver", "scene"), [(solver, each) for solver in SCENES for each in SCENES[solver]]
)
@pytest.mark.exhaustive
def test_a_line_that_does_nothing_changes_nothing(solver, scene, written):
    assert written(solver, scene, "Time limit 1000") == written(solver, scene)


@pytest.mark.parametrize(
    ("scene", "idle"),
    [
        ("dual", "Pivot tolerance; Expand frequency; Pricing; Partial price"),
        ("interior", "Superbasics limit; Pivot tolerance; Factorization frequency; LU factor tolerance"),
        ("exact", "Superbasics limit; Minor iterations limit; Hessian flush; Expand frequency"),
        ("sqp_interior", "Superbasics limit; New superbasics limit; Check frequency"),
        ("barrier", "Major step limit; Penalty parameter; Linesearch tolerance; Elastic mode"),
    ],
)
@pytest.mark.exhaustive
def test_an_option_that_a_route_ignores_has_a_note_and_the_note_is_true(scene, idle, written):
    found = set()
    for lines in EFFECTS["snopt"]:
        *company, line = lines.split("; ")
        if (option := option_in(line, "snopt")).scope is not Scope.READING:
            runs = written("snopt", scene, *company), written("snopt", scene, *company, line)
            if option in noted(runs[1], "snopt"):
                found.add(option.phrase)
                assert len({re.sub(r"(?m)^( ===>  Note --- .*)?\n", "", run) for run in runs}) == 1, line
    assert found >= set(idle.split("; "))


@pytest.mark.parametrize("solver", TABLES)
def test_every_option_has_a_route(solver):
    tested = [lines.split("; ")[-1] for owner, lines, _ in CASES if owner == solver]
    covered = {option.name for line in tested + ELSEWHERE if (option := option_in(line, solver))}
    untested = [
        option.phrase
        for name, option in TABLES.declared(solver).items()
        if not (name in covered or isinstance(option, Ignored) or is_idle(solver, option))
    ]
    assert untested == []


def test_every_scene_in_the_tables_exists():
    named = {scene.rstrip("!") for table in EFFECTS.values() for scene in " ".join(table.values()).split()}
    assert named == {scene for scenes in SCENES.values() for scene in scenes}


def is_idle(solver, option):
    return solver == "sqopt" and (option.scope is Scope.NONLINEAR or option.phrase.startswith("Nonlinear"))


def test_sqopt_says_that_it_has_no_use_for_the_nonlinear_options():
    quietly(*BAKERY, "--solver", "sqopt", "--option", "Unbounded step size 9")
    assert "Unbounded step size has no effect" in Path("bakery.out").read_text()
    status, _, errors = quietly(*SILO, "--solver", "sqopt")
    assert (status, "not sqopt" in errors) == (2, True)
