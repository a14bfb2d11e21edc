"""Random problems, and answers to them that owe nothing to snopt_py."""

from pathlib import Path

import highspy
import numpy as np
import piqp
import pytest
import scipy.sparse as sp

from snopt_py import Problem, solve

HIGHS_STATUSES = {
    "kOptimal": "optimal",
    "kModelEmpty": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
}


def random_bounds(rng, centre, degenerate):
    """Bounds of every kind about a point. Degenerate ones often touch it."""
    size = len(centre)
    below, above = rng.integers(0 if degenerate else 1, 4, (2, size))
    kind = rng.choice(["lower", "upper", "both", "fixed", "free"], size, p=[0.35, 0.15, 0.25, 0.15, 0.1])
    lower = np.where(np.isin(kind, ["upper", "free"]), -np.inf, centre - below * (kind != "fixed"))
    upper = np.where(np.isin(kind, ["lower", "free"]), np.inf, centre + above * (kind != "fixed"))
    return lower, upper


def bounding_multipliers(rng, lower, upper):
    """Multipliers whose signs the bounds allow, so that a cost made of them is bounded."""
    values = rng.integers(-3, 4, len(lower)).astype(float)
    values[(values > 0) & np.isinf(lower) | (values < 0) & np.isinf(upper)] = 0
    return values


def random_data(seed, *, feasible=True, bounded=True, hessian_rank=None, largest=40):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, largest, 2)
    degenerate = rng.random() < 0.5
    entries = rng.integers(-3, 4, (m, n)) if degenerate else np.round(rng.normal(size=(m, n)) * 64) / 64
    matrix = entries * (rng.random((m, n)) < rng.choice([0.08, 0.3, 0.9])).astype(float)
    point = rng.integers(-4, 5, n).astype(float)
    lower, upper = random_bounds(rng, point, degenerate)
    activity = matrix @ point + (0 if feasible else rng.integers(-9, 10, m))
    row_lower, row_upper = random_bounds(rng, activity, degenerate)
    cost = bounding_multipliers(rng, row_lower, row_upper) @ matrix + bounding_multipliers(rng, lower, upper)
    if not bounded:
        cost = rng.integers(-3, 4, n).astype(float)
    sign = rng.choice([1, -1])
    data = {"cost": sign * cost, "matrix": matrix, "lower": lower, "upper": upper, "maximize": sign < 0}
    if hessian_rank is not None:
        root = rng.integers(-2, 3, (max(1, int(hessian_rank * n)), n)) * (rng.random(n) < 0.8)
        data["hessian"] = sign * (root.T @ root + (hessian_rank >= 1) * np.eye(n))
    return data | {"row_lower": row_lower, "row_upper": row_upper, "constant": float(rng.integers(-5, 6))}


def random_problem(seed, **kind):
    return Problem(**random_data(seed, **kind))


def nonconvex(seed, largest):
    """An indefinite QP in a box, with small integer data that give degenerate stationary points."""
    rng, data = np.random.default_rng(seed), random_data(seed, largest=largest)
    n = len(data["cost"])
    half = rng.integers(-2, 3, (n, n)) * (rng.random((n, n)) < 0.6)
    box = {"lower": np.maximum(data["lower"], -9), "upper": np.minimum(data["upper"], 9)}
    return Problem(
        **data | box | {"hessian": half + half.T, "cost": data["cost"] * (seed % 2)}, x0=np.zeros(n)
    )


def badly_scaled(data, seed):
    """The same problem in other units, so with the same objective."""
    rng = np.random.default_rng(seed)
    rows, columns = (10.0 ** rng.uniform(-3, 3, size) for size in data["matrix"].shape)
    scaled = data | {"matrix": rows[:, None] * data["matrix"] * columns, "cost": data["cost"] * columns}
    scaled |= {name: data[name] / columns for name in ("lower", "upper")}
    scaled |= {name: data[name] * rows for name in ("row_lower", "row_upper")}
    if "hessian" in data:
        scaled["hessian"] = columns[:, None] * data["hessian"] * columns
    return scaled


def highs(problem, cost=None):
    """The status, and the solver that holds the solution of the linear part."""
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = problem.matrix.shape
    lp.col_cost_, lp.offset_ = problem.cost if cost is None else cost, problem.constant
    lp.col_lower_, lp.col_upper_ = problem.lower, problem.upper
    lp.row_lower_, lp.row_upper_ = problem.row_lower, problem.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_ = problem.matrix.indptr, problem.matrix.indices
    lp.a_matrix_.value_ = problem.matrix.data
    lp.sense_ = highspy.ObjSense.kMaximize if problem.maximize else highspy.ObjSense.kMinimize
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", "off")
    solver.passModel(lp)
    solver.run()
    status = HIGHS_STATUSES.get(solver.getModelStatus().name)
    if status != "optimal" and cost is None:  # HiGHS may not say which of the two it is
        status = "unbounded" if highs(problem, 0 * problem.cost)[0] == "optimal" else "infeasible"
    return status, solver


def has_ray(data):
    """A convex QP is unbounded exactly if the cost falls along a feasible direction with Hp = 0."""
    n = len(data["cost"])
    cone = {
        name: np.where(np.isinf(data[name]), data[name], 0)
        for name in ("lower", "upper", "row_lower", "row_upper")
    }
    cone |= {name: np.r_[cone[name], np.zeros(n)] for name in ("row_lower", "row_upper")}
    matrix = np.vstack([data["matrix"], data["hessian"]])
    return (
        highs(Problem(cost=data["cost"], matrix=matrix, maximize=data["maximize"], **cone))[0] == "unbounded"
    )


def piqp_objective(problem):
    sign, n = -1 if problem.maximize else 1, len(problem.cost)
    hessian = np.zeros((n, n)) if problem.hessian is None else problem.hessian.toarray()
    matrix = np.vstack([problem.matrix.toarray(), np.eye(n)])
    lower, upper = np.r_[problem.row_lower, problem.lower], np.r_[problem.row_upper, problem.upper]
    equal = lower == upper
    other = ~equal & (np.isfinite(lower) | np.isfinite(upper))
    solver = piqp.DenseSolver()
    solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = 1e-8
    arrays = (
        sign * hessian,
        sign * problem.cost,
        matrix[equal],
        lower[equal],
        matrix[other],
        lower[other],
        upper[other],
    )
    solver.setup(*map(np.asfortranarray, arrays))
    assert solver.solve() == piqp.PIQP_SOLVED
    return sign * solver.result.info.primal_obj + problem.constant


def assert_optimal(problem, result, tolerance=1e-6):
    """The conditions that are necessary and sufficient for a convex problem."""
    assert result.status == "optimal"
    x, dual = result.x, result.row_dual
    product = 0 * x if problem.hessian is None else problem.hessian @ x
    gradient, size = problem.cost + product, 1 + abs(result.objective)
    assert abs(problem.constant + (problem.cost + product / 2) @ x - result.objective) <= 1e-9 * size
    scale = 1 + np.abs(gradient) + np.abs(dual) @ abs(problem.matrix)
    assert (np.abs(result.reduced_gradient - gradient + dual @ problem.matrix) <= 1e-12 * scale).all()
    np.testing.assert_array_equal(result.row_activity, problem.matrix @ x)
    for value, multiplier, lower, upper, unit in (
        (x, result.reduced_gradient, problem.lower, problem.upper, scale),
        (result.row_activity, dual, problem.row_lower, problem.row_upper, 1 + np.abs(dual).max(initial=0)),
    ):
        room = tolerance * (1 + np.abs(value))
        assert (value >= lower - room).all()
        assert (value <= upper + room).all()
        push = (-multiplier if problem.maximize else multiplier) / unit
        assert (push[value > lower + room] <= tolerance).all()
        assert (push[value < upper - room] >= -tolerance).all()


def logged(problem, options, **more):
    result = solve(problem, options=f"Print file log\nPrint frequency 1\n{options}", **more)
    return result, Path("log").read_text()


def check_against_highs(problem, reference, options=""):
    """Solve `problem`, compare with HiGHS on the equivalent `reference`, and return the status."""
    status, peer = highs(reference)
    result = solve(problem, options=options)
    assert result.status == status
    if status == "optimal":
        assert result.objective == pytest.approx(peer.getObjectiveValue(), rel=1e-7, abs=1e-7)
        assert_optimal(problem, result)
    return status


def with_explicit_elastics(problem, objective_weight, weight):
    """The elastic problem as an ordinary one: bounds become rows, and each elastic side gets a variable."""
    n, sign = len(problem.cost), -1 if problem.maximize else 1
    codes = np.r_[problem.row_elastic, problem.elastic]
    identity = np.eye(len(codes))
    extra = np.hstack([identity[:, codes & 1 > 0], -identity[:, codes & 2 > 0]])
    k = extra.shape[1]
    hessian = sp.csc_array((n, n)) if problem.hessian is None else problem.hessian
    return Problem(
        cost=np.r_[objective_weight * problem.cost, np.full(k, sign * weight)],
        constant=objective_weight * problem.constant,
        hessian=sp.block_diag([objective_weight * hessian, sp.csc_array((k, k))]),
        matrix=np.hstack([np.vstack([problem.matrix.toarray(), np.eye(n)]), extra]),
        row_lower=np.r_[problem.row_lower, problem.lower],
        row_upper=np.r_[problem.row_upper, problem.upper],
        lower=np.r_[np.full(n, -np.inf), np.zeros(k)],
        maximize=problem.maximize,
    )


def total_violation(problem, x):
    value = np.r_[problem.matrix @ x, x]
    lower, upper = np.r_[problem.row_lower, problem.lower], np.r_[problem.row_upper, problem.upper]
    return np.maximum(np.maximum(lower - value, value - upper), 0).sum()


def staircase(size, quadratic=False):
    """A sparse feasible problem that takes about as many iterations as it has rows."""
    rng = np.random.default_rng(size)
    bands = [rng.uniform(-1, 2, size) for _ in range(5)]
    matrix = sp.diags_array(bands, offsets=[0, 1, 3, 7, 20], shape=(size, size + 20))
    activity = matrix @ rng.random(size + 20)
    return Problem(
        cost=rng.normal(size=size + 20),
        hessian=sp.diags_array([1.0, 3.0, 1.0], offsets=[-1, 0, 1], shape=(size + 20,) * 2)
        if quadratic
        else None,
        matrix=sp.diags_array(10 ** rng.uniform(-1, 1, size)) @ matrix if quadratic else matrix,
        row_lower=-1 if quadratic else activity - rng.random(size) * (np.arange(size) % 4 > 0),
        row_upper=1 if quadratic else activity,
        lower=-5 * quadratic,
        upper=5,
    )
