"""Every option in every table changes what some run writes, beyond the echo of the option itself."""

import re
import shutil
from itertools import product
from pathlib import Path

import pytest
from conftest import ROOT
from nl_text import nl
from oracles import staircase
from samples import quietly

import snopt_py
from snopt_py.options.declaration import File, Ignored, Integer, Name, Real, Scope
from snopt_py.report import reporter
from snopt_py.solvers.registry import TABLES

DETAIL = ["Timing level 0", "Print frequency 1", "Print level 1"]
NUMBERS = {
    Integer: [0, 1, 2, 3, 11],
    Real: [0.5, 1e-2, 1e-9, 0.99, 1.01, 30, 1e6, -1],
    File: ["named"],
    Name: ["NONE"],
}
SILO = [
    "--specs",
    ROOT / "sample_specs/silo_plain.spc",
    "--functions",
    ROOT / "mps/silo.py",
    ROOT / "mps/silo.mps",
]
ROSENBROCK = "o0 o2 n100 o5 o1 v1 o5 v0 n2 n2 o0 o5 o1 v0 n1 n2 o44 o2 v2 v2"
MODELS = {
    "curved.nl": nl(ROSENBROCK, more="x3;0 -1.2;1 1;2 1", bounds="0 -9 9"),
    "circle.nl": nl(
        ROSENBROCK, [("o0 o5 v0 n4 o5 v1 n4", "4 1"), ("o43 v2", "2 -3")], more="x3;0 -3;1 2;2 3"
    ),
    "defined.nl": nl("n0", [("o44 v0", "4 0")], n=2, more="J0 2;0 -2;1 -1;G0 1;1 1"),
    "defined_qp.nl": nl("n0", [("o5 v0 n2", "4 0")], n=2, more="J0 2;0 -2;1 -1;G0 1;1 1"),
    "row.nl": nl(ROSENBROCK, [("n0", "4 9")], more="x2;0 1;1 1;J0 3;0 1;1 2;2 3"),
    "steep.nl": nl("o16 o44 v0", n=1),
    "log.nl": nl("o1 o2 n9 v0 o43 v0", n=1, more="x1;0 3"),
    "impossible.nl": nl("v1", [("o0 o5 v0 n2 o5 v1 n2", "1 -1")], n=2, more="x2;0 1;1 2"),
    "faulty.mps": "ROWS\n N COST\nCOLUMNS\n X A 1\n X B 1\n X C 1\nENDATA\n",
}
SCENES = {
    "bakery": [ROOT / "mps/bakery.mps"],
    "silo": SILO,
    **{name: [f"../{name}"] for name in (*MODELS, "lp.mps", "qp.mps")},
    "shortfall": [ROOT / "mps/shortfall.mps"],
    "campaign": [
        "--specs",
        ROOT / "sample_specs/campaign_cycles.spc",
        "--functions",
        ROOT / "mps/campaign.py",
        ROOT / "mps/campaign.mps",
    ],
}
# Options that act only in the company of others.
COMPANY = {
    "backup_basis_file": ["New basis file a", "Save frequency 1"],
    "save_frequency": ["New basis file a", "Backup basis file b"],
    "central_difference_interval": ["Derivative level 0"],
    "cg_iterations": ["QPSolver CG"],
    "cg_tolerance": ["QPSolver CG"],
    "subspace_tolerance": ["QPSolver CG"],
    "crash_tolerance": ["Crash option 3"],
    "elastic_objective": ["Elastic mode 1"],
    "elastic_weight": ["Elastic objective 1"],
    "feasible_exit": ["Major iterations 3"],
    "hessian_updates": ["Hessian limited memory"],
    **{
        f"{end}_{part}_check": ["Verify level 3"]
        for end in ("start", "stop")
        for part in ("objective", "constraint")
    },
}
SAVED = {"old_basis_file": "New basis file", "insert_file": "Punch file", "load_file": "Dump file"}
# These need more of a setting, such as rounding errors or an earlier run, and have tests of their own.
ELSEWHERE = {
    "check_frequency",
    "lu_update_tolerance",
    "problem_number",
    "jacobian",
    "scale_mode",
    "start",
    "solver",
    "summary_level",
}


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    for name, text in MODELS.items():
        (folder / name).write_text(text)
    snopt_py.write(staircase(60), folder / "lp.mps")
    snopt_py.write(staircase(30, quadratic=True), folder / "qp.mps")
    for name, phrase in SAVED.items():
        quietly(*SCENES["bakery"], "--quiet", "--option", f'{phrase} "{folder / name}"')
    return folder


def written(solver, scene, lines):
    """All that the run writes, or None if it is refused or says that an option has no effect."""
    for old in Path().iterdir():
        old.unlink()
    options = [part for line in lines for part in ("--option", line)]
    status, *texts = quietly(*SCENES[scene], "--solver", solver, *options)
    text = "".join([*texts, *(path.name + path.read_text() for path in sorted(Path().iterdir()))])
    echoes = "|".join(map(re.escape, lines))
    return (
        None
        if (status == 2 and scene not in ("faulty.mps", "defined_qp.nl")) or "no effect" in text
        else re.sub(rf"(?m)^ *({echoes})\n", "", text)
    )


def is_idle(solver, option):
    return solver == "sqopt" and (option.scope is Scope.NONLINEAR or option.name.startswith("nonlinear"))


def settings(option):
    if option.name in SAVED:
        return [f"{option.phrase} ../{option.name}"]
    if choices := getattr(option, "choices", None):
        return [f"{option.phrase} {choice}" for choice in choices]
    values = next((values for kind, values in NUMBERS.items() if isinstance(option, kind)), None)
    return (
        [f"{option.phrase} {value}" for value in values]
        if values
        else [each.phrase for each in option.spellings()]
    )


@pytest.mark.parametrize(
    ("solver", "name"),
    [
        (solver, name)
        for solver, table in TABLES.items()
        for name, option in table.declared().items()
        if not (isinstance(option, Ignored) or name in ELSEWHERE or is_idle(solver, option))
    ],
)
def test_it_has_an_effect(solver, name, models, monkeypatch, tmp_path):
    shutil.copytree(models, tmp_path, dirs_exist_ok=True)
    (tmp_path / "run").mkdir()
    monkeypatch.chdir(tmp_path / "run")
    monkeypatch.setattr(reporter, "parameters", lambda *_: [" Parameters"])
    table = TABLES[solver]
    phrases = {each.phrase for each in TABLES.spellings(solver)}
    detail = [line for line in DETAIL if line.rstrip(" 01") in phrases]
    for context, scene in product([detail + COMPANY.get(name, []), detail], SCENES):
        plain = written(solver, scene, context)
        for line in settings(table.declared()[name]) if plain else ():
            if written(solver, scene, [*context, line]) not in (None, plain):
                assert written(solver, scene, [*context, "Time limit 1000"]) == plain  # the control
                return
    pytest.fail("no run shows its effect")


def test_sqopt_says_that_it_has_no_use_for_the_nonlinear_options():
    quietly(*SCENES["bakery"], "--solver", "sqopt", "--option", "Unbounded step size 9")
    assert "Unbounded step size has no effect" in Path("bakery.out").read_text()
    status, _, errors = quietly(*SILO, "--solver", "sqopt")
    assert (status, "not sqopt" in errors) == (2, True)
