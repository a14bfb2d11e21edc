"""A scene is a problem with the options that send it down one route."""

import contextlib
import re
import shutil
from functools import cache
from pathlib import Path
from typing import NamedTuple

from conftest import ROOT
from nl_text import nl
from oracles import staircase
from samples import quietly

import snopt_py

ROSENBROCK = "o0 o2 n100 o5 o1 v1 o5 v0 n2 n2 o0 o5 o1 v0 n1 n2 o44 o2 v2 v2"
MODELS = {
    "circle.nl": nl(
        ROSENBROCK, [("o0 o5 v0 n4 o5 v1 n4", "4 1"), ("o43 v2", "2 -3")], more="x3;0 -3;1 2;2 3"
    ),
    "defined_qp.nl": nl("n0", [("o5 v0 n2", "4 0")], n=2, more="J0 2;0 -2;1 -1;G0 1;1 1"),
    "curve.nl": nl("o0 o2 n100 o5 o1 v1 o5 v0 n2 n2 o5 o1 o44 v0 n2 n2", n=2, more="x2;0 -1;1 1"),
    "row.nl": nl(ROSENBROCK, [("n0", "4 9")], more="x2;0 1;1 1;J0 3;0 1;1 2;2 3"),
    "steep.nl": nl("o16 o44 v0", n=1),
    "log.nl": nl("o1 o2 n9 v0 o43 v0", n=1, more="x1;0 3"),
    "impossible.nl": nl("v1", [("o0 o5 v0 n2 o5 v1 n2", "1 -1")], n=2, more="x2;0 1;1 2"),
    "cosh.py": "import numpy as np\ndef funobj(x): return np.cosh(x - 1).sum(), np.sinh(x - 1)\n",
    "faulty.mps": "ROWS\n N COST\nCOLUMNS\n X A 1\n X B 1\n X C 1\nENDATA\n",
}
SAVED = {"map": "New basis file", "punch": "Punch file", "dump": "Dump file"}


def example(problem, specs):
    stem = ROOT / "mps" / problem
    return f"{stem}.mps", "--functions", f"{stem}.py", "--specs", ROOT / "sample_specs" / specs


class Scene(NamedTuple):
    """`route` is a pattern that the logs must hold, and `detours` one that they must not."""

    arguments: tuple
    route: str
    options: tuple = ()
    detours: str = "(?!)"


LP, QP, CIRCLE = ("../lp.mps",), ("../qp.mps",), ("../circle.nl",)
BAKERY, SHORTFALL = (ROOT / "mps/bakery.mps",), (ROOT / "mps/shortfall.mps",)
FIT, CURVE = (ROOT / "mps/ls1.mps",), ("../curve.nl",)
SILO = example("silo", "silo_plain.spc")
WIDE = "../small_lp.mps", "--functions", "../cosh.py", "--option", "Nonlinear variables 40"
SIMPLEX, ACTIVE_SET = "LPmult|Itn pp +dj", "QPmult|Norm rg"
SQP, BARRIER, KKT_FACTORS = "Major Minors", "Mu +Shift", "The KKT factor"
REDUCED_GRADIENT, PROJECTED_LAGRANGIAN = "nobj", "Major minor"
DENSE, FILTER = "Itn Jdel +Jadd", r"iter +rho"
ORTHOGONAL, DENSE_SQP = "Norm Gz +Norm Gf", "Majr Minr"
FALLBACK = "afresh|too dense|Going on with the quasi"
READING = {
    "faulty": Scene(("../faulty.mps",), "error"),
    "bakery": Scene(BAKERY, "Name +BAKERY"),
    "quarries": Scene(SHORTFALL, "Name +shortfall"),
    "fit": Scene(FIT, "Name +LS1"),
    "defined": Scene(("../defined_qp.nl",), "defined_qp"),
}
LP_AND_QP = READING | {
    "primal": Scene(LP, SIMPLEX, detours="Dual phase|Postsolve"),
    "dual": Scene(LP, "Dual phase 2", ("LP method Dual",), "Postsolve|afresh"),
    "presolved": Scene(LP, "Postsolve", ("Presolve Yes",), "afresh"),
    "cholesky": Scene(QP, ACTIVE_SET, detours=f"cgItns|{KKT_FACTORS}"),
    "interior": Scene(QP, KKT_FACTORS, ("QPSolver Interior",), FALLBACK),
    "elastic": Scene(SHORTFALL, "Elastic Phase 2 --", ("Elastic mode 1",)),
}
LIMITED = "Hessian limited memory"
LEAST_SQUARES = READING | {
    "lp": Scene(LP, ORTHOGONAL),
    "qp": Scene(QP, ORTHOGONAL),
    "shortfall": Scene(SHORTFALL, ORTHOGONAL),
    "residuals": Scene(FIT, "Rank of the objective", ("Residual rows RES",)),
}
DENSE_NLP = LEAST_SQUARES | {
    "dense": Scene(CIRCLE, DENSE_SQP),
    "silo": Scene(SILO, DENSE_SQP),
    **{name: Scene((f"../{name}.nl",), DENSE_SQP) for name in ("row", "steep", "log")},
}
SCENES = {
    "snopt": LP_AND_QP
    | {
        "cg": Scene(QP, "cgItns", ("QPSolver CG",)),
        "bfgs": Scene(CIRCLE, SQP, ("Hessian full memory",), KKT_FACTORS),
        "limited": Scene(CIRCLE, SQP, (LIMITED,), KKT_FACTORS),
        "exact": Scene(CIRCLE, "Hessian exact.  The KKT", ("Hessian exact",), FALLBACK),
        "sqp_interior": Scene(CIRCLE, "Interior.  The KKT", (LIMITED, "QPSolver Interior"), FALLBACK),
        "barrier": Scene(CIRCLE, BARRIER, ("NLP method Barrier",), "stalled|afresh"),
        "limited_barrier": Scene(CIRCLE, BARRIER, (LIMITED, "NLP method Barrier"), "stalled|afresh"),
        "silo": Scene(SILO, SQP, detours=KKT_FACTORS),
        "wide": Scene(WIDE, SQP, detours=KKT_FACTORS),
        **{name: Scene((f"../{name}.nl",), SQP) for name in ("row", "steep", "log")},
        "impossible": Scene(("../impossible.nl",), "Elastic mode started"),
    },
    # SQOPT's log has no column for the CG iterations, but only they leave the last column, Cond Hz, blank.
    "sqopt": LP_AND_QP | {"cg": Scene(QP, r"(?m)( +\d+){4} +\S+ \S+ +[1-9]\d*$", ("QPSolver CG",))},
    "minos": READING
    | {
        "primal": Scene(LP, "Itn +(ph +pp +)?(dj|rg)", detours="nsb"),
        "qp": Scene(QP, "nsb"),
        "lagrangian": Scene(CIRCLE, PROJECTED_LAGRANGIAN),
        "silo": Scene(SILO, PROJECTED_LAGRANGIAN),
        "wide": Scene(WIDE, REDUCED_GRADIENT, detours=PROJECTED_LAGRANGIAN),
        **{
            name: Scene((f"../{name}.nl",), REDUCED_GRADIENT, detours=PROJECTED_LAGRANGIAN)
            for name in ("row", "steep", "log")
        },
        "impossible": Scene(("../impossible.nl",), "Elastic mode started"),
        "cycles": Scene(example("campaign", "campaign_cycles.spc"), "Start of cycle +2"),
    },
    "qpopt": READING | {"lp": Scene(LP, DENSE), "qp": Scene(QP, DENSE), "shortfall": Scene(SHORTFALL, DENSE)},
    "lssol": LEAST_SQUARES,
    "npsol": DENSE_NLP,
    "nlssol": DENSE_NLP | {"squares": Scene(CURVE, "a sum of 2 squares")},
    "filtersqp": READING
    | {
        "lp": Scene(LP, "ifail"),
        "qp": Scene(QP, "ifail"),
        "dense": Scene(CIRCLE, FILTER),
        "sparse": Scene(CIRCLE, FILTER, ("Dense limit 0",)),
        "silo": Scene(SILO, FILTER),
        "log": Scene(("../log.nl",), FILTER),
    },
}

# Some values make a method wander. Their effect shows long before this limit.
EVERY_STEP = ["Print frequency 1", "Iterations limit 500"]
DETAIL = {"snopt": EVERY_STEP, "sqopt": EVERY_STEP, "minos": [*EVERY_STEP, "Print level 1"]}


def runner(folder):
    """Return a function that runs a scene with more options, and gives all that the run writes."""
    for name, text in MODELS.items():
        (folder / name).write_text(text)
    snopt_py.write(staircase(60), folder / "lp.mps")
    snopt_py.write(staircase(21), folder / "small_lp.mps")
    snopt_py.write(staircase(30, quadratic=True), folder / "qp.mps")
    for name, phrase in SAVED.items():
        quietly(*BAKERY, "--quiet", "--option", f'{phrase} "{folder / name}"')

    @cache
    def run(solver, scene, *given):
        """The echoes of the options are left out."""
        arguments, _, options, _ = SCENES[solver][scene]
        lines = ["Timing level 0", *DETAIL.get(solver, []), *options, *given]
        (folder / "run").mkdir()
        with contextlib.chdir(folder / "run"):
            _, *texts = quietly(*arguments, "--solver", solver, *(f"--option={line}" for line in lines))
            text = "".join([*texts, *(path.name + path.read_text() for path in sorted(Path().iterdir()))])
        shutil.rmtree(folder / "run")
        return re.sub(rf"(?m)^ *({'|'.join(map(re.escape, lines))})\n", "", text)

    return run


def without_parameters(text):
    text = re.sub(r"(?m)^ Scale option +\d+, +Partial price.*\n", "", text)
    return re.sub(r"(?s)(\n Parameters\n).*?(\n Matrix [Ss]tatistics)", r"\1\2", text)
