"""What a program hands to the library is converted or refused, and solves leave each other alone."""

import gc
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp
from nonlinear_models import hock_schittkowski
from oracles import staircase

from snopt_py import InputError, Problem, solve

NONLINEAR_SOLVERS = ["snopt", "minos", "filtersqp", "npsol", "nlssol"]


def corrupt(kind, index=7):
    matrix = kind(np.eye(2))
    (matrix.col if matrix.format == "coo" else matrix.indices)[1] = index
    return matrix


CORRUPT = [
    corrupt(kind, index) for kind in (sp.csc_array, sp.csr_array, sp.coo_array) for index in (10**8, -5)
]
SQUARES = {
    "x0": [1, 2],
    "constraints": lambda x: (x * x, np.diag(2 * x)),
    "row_lower": [1, 1],
    "cost": [1, 1],
}


@pytest.mark.parametrize("argument", ["matrix", "hessian", "jacobian_pattern"])
@pytest.mark.parametrize("matrix", [*CORRUPT, 1j * np.eye(2), sp.csr_array(1j * np.eye(2))], ids=lambda _: "")
def test_a_damaged_matrix_is_refused_by_name(argument, matrix):
    with pytest.raises(InputError, match=argument):
        Problem(**SQUARES, **{argument: matrix})


@pytest.mark.parametrize("matrix", [*CORRUPT, sp.csr_array(1j * np.eye(2))], ids=lambda _: "")
def test_a_damaged_derivative_is_refused_by_name(matrix):
    with pytest.raises(InputError, match="the constraint function"):
        solve(Problem(**SQUARES | {"constraints": lambda x: (x * x, matrix)}))
    with pytest.raises(InputError, match=r"[Hh]essian"):
        solve(Problem(**SQUARES, lagrangian_hessian=lambda *_: matrix), solver="filtersqp")


@pytest.mark.parametrize("cost", [np.array([1j, 1]), [10**400, 1], [[1, 2]], ["a", "b"], [None, 1]])
def test_a_bad_vector_is_refused_by_name(cost):
    with pytest.raises(InputError, match="cost"):
        Problem(cost=cost)


def test_unsorted_repeated_and_strided_arrays_are_converted():
    matrix = sp.csc_array((np.float32([1, 2, 3, 1]), np.int64([1, 0, 1, 0]), [0, 3, 4]), shape=(2, 2))
    result = solve(Problem(cost=np.array([3, 9, 1])[::2], matrix=matrix, row_lower=np.array([4, 5])[::-1]))
    assert result.x == pytest.approx([1, 3])


@pytest.mark.parametrize("solver", NONLINEAR_SOLVERS)
def test_a_jacobian_may_store_other_entries_at_each_call(solver):
    rng = np.random.default_rng(0)

    def constraints(x):
        extra = rng.integers(2, size=(2, rng.integers(4)))
        entries, places = np.append(2 * x, np.zeros(extra.shape[1])), np.hstack([[[0, 1], [0, 1]], extra])
        return x * x, sp.coo_array((entries, tuple(places)), shape=(2, 2))

    assert solve(Problem(**SQUARES | {"constraints": constraints}), solver=solver).x == pytest.approx([1, 1])


def assortment():
    runs = [(staircase(300), "snopt"), (staircase(250, True), "sqopt"), (staircase(20, True), "qpopt")]
    return runs + [(hock_schittkowski(71)[0], solver) for solver in NONLINEAR_SOLVERS]


def test_solves_in_threads_give_the_serial_results():
    def run(pair):
        return solve(pair[0], solver=pair[1]).x.tolist()

    runs = assortment()
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(run, 3 * runs)) == 3 * list(map(run, runs))


@pytest.mark.parametrize("solver", NONLINEAR_SOLVERS)
def test_a_solve_inside_a_function_disturbs_neither(solver):
    inner, outer = hock_schittkowski(71)[0], hock_schittkowski(71)[0]
    alone, seen = solve(inner, solver=solver).x.tolist(), []
    outer.objective = lambda x: seen.append(solve(inner, solver=solver).x.tolist()) or inner.objective(x)
    assert solve(outer, solver=solver, options="Major iterations 9999").x.tolist() == alone
    assert seen == [alone] * len(seen) != []


def test_a_thousand_solves_leave_nothing_behind():
    runs = [(staircase(9), "Presolve Yes\nLP method Dual"), (staircase(9, True), "QPSolver Interior")]
    runs += [(Problem(**SQUARES), f"Solver {solver}") for solver in NONLINEAR_SOLVERS]

    def memory_after(rounds):
        for problem, options in rounds * runs:
            solve(problem, options=options)
        # The interpreter caches some hundreds of attribute names, which would look like a leak.
        (sys._clear_internal_caches if sys.version_info >= (3, 13) else sys._clear_type_cache)()
        gc.collect()
        return sys.getallocatedblocks()  # the kernels keep all their storage in arrays

    before = memory_after(20)
    assert memory_after(200) - before < 300


def test_an_lp_loads_neither_the_blas_nor_metis():
    program = (
        "import sys, snopt_py; snopt_py.solve(snopt_py.Problem(cost=[1.0]));"
        "print(sorted({'scipy.linalg', 'pymetis'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"
