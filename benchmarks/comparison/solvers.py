"""Running snopt-py and its peers. Each solve has a new process, and only the solve itself is timed."""

import json
import multiprocessing
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, TypeVar

import casadi as ca
import highspy
import numpy as np
import piqp

from comparison.model import MISSING, Answer, Model
from comparison.mps_model import MpsModel
from comparison.nl_model import NlModel

T = TypeVar("T")

GRACE = 10  # A peer is ended so many seconds after its time limit. The command, which also reads, gets more.


class Peer(NamedTuple):
    """Each method takes a time limit. The peer is credited with the fastest that solves the problem."""

    name: str
    methods: Sequence[Callable[[float], Answer]]


def our_name(solver: str) -> str:
    return f"snopt-py {version('snopt-py')} {solver}"


def run_ours(path: Path, model: Model, solver: str, options: Sequence[str], limit: float) -> Answer:
    command = [sys.executable, "-m", "snopt_py", str(path.resolve()), "--solver", solver, "--quiet"]
    command += ["--json", "-", *(f"--option={line}" for line in (f"Time limit {limit}", *options))]
    with tempfile.TemporaryDirectory() as folder:
        try:
            done = subprocess.run(command, cwd=folder, capture_output=True, timeout=2 * limit + 6 * GRACE)
        except subprocess.TimeoutExpired:
            return Answer("limit")
    if not done.stdout:
        print(done.stderr.decode(errors="replace"), end="", file=sys.stderr)
        return Answer("error")
    result = json.loads(done.stdout)
    objective, x, duals = (np.array(result[key], float) for key in ("objective", "x", "row_dual"))
    ray = np.array(result["ray"] or MISSING)
    duals = duals[model.rows_among(result["row_names"])]
    seconds, evaluations = result["seconds"]["solve"], result["function_evaluations"]
    return Answer(result["status"], seconds, float(objective), x, duals, ray, evaluations)


def peer_for(model: MpsModel | NlModel, has_second_derivatives: bool) -> Peer:
    if isinstance(model, NlModel):
        hessian = "exact" if has_second_derivatives else "limited-memory"
        return Peer(f"Ipopt of CasADi {version('casadi')}", [partial(_ipopt, model, hessian)])
    if model.hessian.nnz:
        return Peer(f"PIQP {version('piqp')}", [partial(_piqp, model)])
    return Peer(f"HiGHS {version('highspy')}", [partial(_highs, model, name) for name in ("ipm", "simplex")])


def run_apart(method: Callable[[float], Answer], limit: float) -> Answer:
    """A crash, or a solver that has no time limit, then costs only this one run."""
    ours, theirs = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=lambda: theirs.send(method(limit)))
    process.start()
    theirs.close()
    try:
        answer = ours.recv()
    except EOFError:
        answer = None
    process.join()
    ours.close()
    if process.exitcode == -signal.SIGALRM or (answer and answer.seconds > limit):
        return Answer("limit")
    return answer or Answer("error")


def _timed(solve: Callable[[], T], limit: float) -> tuple[T, float]:
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, limit + GRACE)
    began = time.perf_counter()
    outcome, seconds = solve(), time.perf_counter() - began
    signal.setitimer(signal.ITIMER_REAL, 0)
    return outcome, seconds


def _highs(model: MpsModel, method: str, limit: float) -> Answer:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "solver": method, "time_limit": limit}.items():
        highs.setOptionValue(name, value)
    highs.passModel(model.source)
    _, seconds = _timed(highs.run, limit)
    status = highs.modelStatusToString(highs.getModelStatus()).lower().replace(" ", "-")
    if status == "infeasible":
        return Answer(status, seconds, row_dual=highs.getDualRay()[2])
    solution, objective = highs.getSolution(), highs.getObjectiveValue()
    ray = highs.getPrimalRay()[2] if status == "unbounded" else MISSING
    return Answer(status, seconds, objective, np.array(solution.col_value), np.array(solution.row_dual), ray)


def _piqp(model: MpsModel, limit: float) -> Answer:
    solver, is_equality = piqp.SparseSolver(), model.row_lower == model.row_upper
    others = ~is_equality
    data = model.sense * model.hessian, model.sense * model.cost
    data += model.matrix[is_equality].tocsc(), model.row_lower[is_equality]
    data += model.matrix[others].tocsc(), model.row_lower[others], model.row_upper[others]

    def solve() -> piqp.Status:
        # This orders the KKT matrix, so it is part of the solve.
        solver.setup(*data, model.lower, model.upper)
        return solver.solve()

    code, seconds = _timed(solve, limit)
    result, duals = solver.result, np.zeros(len(is_equality))
    duals[is_equality], duals[others] = -result.y, result.z_l - result.z_u
    names = {"PIQP_SOLVED": "optimal", "PIQP_PRIMAL_INFEASIBLE": "infeasible"}
    names |= {"PIQP_DUAL_INFEASIBLE": "unbounded", "PIQP_MAX_ITER_REACHED": "limit"}
    status, x = names.get(code.name, "numerical"), np.array(result.x)
    return Answer(status, seconds, model.evaluate(x).objective, x, model.sense * duals)


def _ipopt(model: NlModel, hessian: str, limit: float) -> Answer:
    settings = {"hessian_approximation": hessian, "max_wall_time": limit, "print_level": 0, "sb": "yes"}
    problem = {"x": model.x, "f": model.sense * model.objective, "g": model.rows}
    quiet = {"print_time": False, "show_eval_warnings": False}
    # CasADi forms the derivatives here, outside the time.
    solver = ca.nlpsol("ipopt", "ipopt", problem, {"ipopt": settings, "calc_lam_p": False, **quiet})
    bounds = {"lbx": model.lower, "ubx": model.upper, "lbg": model.row_lower, "ubg": model.row_upper}
    result, seconds = _timed(lambda: solver(x0=model.start, **bounds), limit)
    stats = solver.stats()
    status = "optimal" if stats["success"] else stats["return_status"].lower().replace("_", "-")
    x, duals = result["x"].full().ravel(), -model.sense * result["lam_g"].full().ravel()
    return Answer(status, seconds, model.sense * float(result["f"]), x, duals, MISSING, stats["n_call_nlp_f"])
