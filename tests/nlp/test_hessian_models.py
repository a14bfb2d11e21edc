"""The models of the Hessian, beside the textbook BFGS formula and second derivatives worked out by hand."""

import numpy as np
import pytest
import scipy.sparse as sp
from nonlinear_models import model

from snopt_py.control.watch import Watch
from snopt_py.model.flags import Flags
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.hessian.bfgs import FullBfgs, LimitedBfgs, Resets
from snopt_py.nlp.hessian.exact import ExactHessian
from snopt_py.nlp.hessian.model import AcceptedStep
from snopt_py.nlp.hessian.modified_secant import Secant
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.qp.hessian_operator import SparseHessian

N, NONLINEAR = 6, [0, 2, 3, 5]
BLOCK = np.ix_(NONLINEAR, NONLINEAR)
NEVER = Resets(999, 999)
both_memories = pytest.mark.parametrize("kind", [FullBfgs, LimitedBfgs])


def evaluator_of(problem):
    return Evaluator(problem, 1.0, 3, (1e-7, 1e-5), Watch())


SOME_POINT = evaluator_of(model(np.ones(N), np.sum)).at(np.ones(N))


def new_bfgs(kind, resets=NEVER, unit=None, memory=None):
    problem = model(np.ones(N), lambda x: np.sum(x[NONLINEAR] ** 4), objective_columns=NONLINEAR)
    return kind(
        evaluator_of(problem),
        np.isin(range(N), NONLINEAR),
        np.ones(N) if unit is None else unit,
        resets,
        memory,
    )


def pairs(seed, count):
    """Steps, and the changes in the gradient of a convex quadratic in the nonlinear columns."""
    rng, true = np.random.default_rng(seed), np.zeros((N, N))
    root = rng.normal(size=(4, 4))
    true[BLOCK] = root.T @ root + np.eye(4)
    return [(s, true @ s) for s in rng.normal(size=(count, N))]


def dense(product):
    return np.array([product(unit) for unit in np.eye(N)])


def accepted(evaluator, old, new, length=1.0, multipliers=()):
    step, multipliers = np.subtract(new, old) / length, np.array(multipliers, float)
    direction = Direction(len(step), len(multipliers))
    direction.step[:], direction.multipliers[:], direction.slope, direction.curvature = (
        step,
        multipliers,
        -1.0,
        4.0,
    )
    return AcceptedStep(
        evaluator.at(np.array(old)), evaluator.at(np.array(new)), direction, multipliers, length
    )


def matrix_of(bfgs, unit=1.0):
    """The operator acts on the scaled columns."""
    return dense(lambda x: bfgs.operator(x / unit) / unit)


@both_memories
@pytest.mark.parametrize("seed", range(5))
def test_updates_follow_the_self_scaled_formula(kind, seed):
    bfgs, h = new_bfgs(kind), np.eye(4)
    for k, (step, change) in enumerate(pairs(seed, 9)):
        s, y, before = step[NONLINEAR], change[NONLINEAR], h
        ratio = s @ y / (s @ h @ s)
        if k == 0:
            gamma = ratio if kind is FullBfgs else y @ y / (s @ y)
        else:
            gamma = max(ratio, 0.5) if ratio < 0.9 else 1.0
        h = gamma * (h - np.outer(h @ s, h @ s) / (s @ h @ s)) + np.outer(y, y) / (s @ y)

        flags = bfgs.take_pair(step, change)
        scale, added, removed = bfgs.change.scale, bfgs.change.added, bfgs.change.removed
        assert bool(flags & Flags.SELF_SCALED) == (gamma != 1)
        assert scale * before + (np.outer(added, added) - np.outer(removed, removed))[BLOCK] == pytest.approx(
            h
        )
        for product in bfgs.operator, bfgs.entries_at(SOME_POINT):
            whole = dense(product)
            assert whole[BLOCK] == pytest.approx(h)
            assert np.count_nonzero(whole) == 16


@both_memories
def test_the_secant_equation_holds_in_the_users_units(kind):
    bfgs = new_bfgs(kind, unit=2.0 ** np.arange(N))
    for s, y in pairs(0, 4):
        bfgs.take_pair(s, y)
        assert matrix_of(bfgs, 2.0 ** np.arange(N)) @ s == pytest.approx(y)


@both_memories
def test_a_partial_reset_keeps_the_diagonal_and_a_whole_one_does_not(kind):
    bfgs = new_bfgs(kind)
    for s, y in pairs(1, 5):
        bfgs.take_pair(s, y)
    before = matrix_of(bfgs)
    bfgs.reset(wholly=False)
    assert matrix_of(bfgs) == pytest.approx(np.diag(before.diagonal()))
    bfgs.reset(wholly=True)
    assert matrix_of(bfgs)[BLOCK] == pytest.approx(np.eye(4))


@both_memories
def test_a_full_store_is_emptied_and_the_change_is_then_not_of_rank_two(kind):
    bfgs = new_bfgs(kind, Resets(3, 999))
    updates = [(bfgs.take_pair(s, y), bfgs.change.is_known) for s, y in pairs(2, 7)]
    assert [k for k, (flags, _) in enumerate(updates) if flags & Flags.HESSIAN_RESET] == [3, 6]
    assert [k for k, (_, is_known) in enumerate(updates) if not is_known] == [3, 6]


@both_memories
def test_negative_curvature_is_skipped(kind):
    bfgs, [(s, y), (other, _)] = new_bfgs(kind), pairs(3, 2)
    bfgs.take_pair(s, y)
    before = matrix_of(bfgs)
    assert (bfgs.take_pair(other, -other), bfgs.change.is_known) == (Flags.UPDATE_SKIPPED, False)
    assert (matrix_of(bfgs) == before).all()


@both_memories
@pytest.mark.parametrize("successor", [FullBfgs, LimitedBfgs])
def test_a_memory_gives_the_same_matrix_in_other_units(kind, successor):
    bfgs = new_bfgs(kind, unit=2.0 ** np.arange(N))
    for s, y in pairs(4, 5):
        bfgs.take_pair(s, y)
    assert matrix_of(new_bfgs(successor, memory=bfgs.memory())) == pytest.approx(
        matrix_of(bfgs, 2.0 ** np.arange(N))
    )


@pytest.mark.parametrize(("length", "curvature"), [(1.0, 0.2), (0.5, 0.2), (0.01, 10.0)])
def test_a_modified_pair_has_the_curvature_that_is_aimed_at(length, curvature):
    """The Lagrangian is concave. With H = I, Powell's damping aims at 0.2, and the others at 0.1 / length."""
    problem = model(np.zeros(2), lambda x: -x @ x, lambda x: [x @ x], row_upper=9)
    evaluator = evaluator_of(problem)
    step = accepted(evaluator, [0.0, 0.0], [0.6, 0.8], length, [0.0])
    secant = Secant(evaluator, SparseHessian(sp.eye_array(2, format="csc"), False), np.ones(2))
    assert secant.find(step)
    assert secant.flags == Flags.SECANT_MODIFIED
    assert secant.s @ secant.y == pytest.approx(curvature)


def test_the_exact_model_follows_the_multipliers_and_damps_after_a_short_step():
    problem = model(np.ones(2), lambda x: x[0] ** 3, lambda x: [x[0] * x[1]], row_upper=9)
    evaluator, unit = evaluator_of(problem), np.array([2.0, 4.0])
    exact = ExactHessian(Hessians(evaluator), np.r_[unit, 1], np.ones(1))
    step = accepted(evaluator, [1.0, 1.0], [1.2, 1.0], 0.1, [5.0])
    exact.take_step(step)
    expected = np.array([[7.2, -5.0], [-5.0, 0.0]]) * np.outer(unit, unit)
    assert exact.entries_at(step.reached).matrix.mirrored().compressed().toarray() == pytest.approx(
        expected, abs=1e-4
    )
    assert exact.damping == pytest.approx(0.3 * (1 / 0.1 - 1) * 4.0)
