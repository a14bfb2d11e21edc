"""snopta, snoptb, snoptc, sqopt and SNOPT_options, on problems whose solutions are published or plain."""

import re
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from oracles import piqp_objective
from scipy.optimize import rosen, rosen_der

from snopt_py import InputError, InputWarning, Problem
from snopt_py.links.snopt import SNOPT_options, snopta, snoptb, snoptc, sqopt

INF = 1e20
# This is problem 71 of Hock and Schittkowski (1981).
X, PI, OPTIMUM = [1, 4.7429994, 3.8211503, 1.3794082], [0.5522937, -0.1614686], 17.0140173


def settings(**values):
    options = SNOPT_options()
    for name, value in ({"Summary": "no"} | values).items():
        options.setOption(name.replace("_", " "), value)
    return options


def curved_part(x):
    """The objective is this plus x[2]."""
    total = x[:3].sum()
    return x[0] * x[3] * total, [x[3] * (total + x[0]), x[0] * x[3], x[0] * x[3], x[0] * total]


def rows(x):
    return [x.prod(), x @ x], np.array([x.prod() / x, 2 * x])


def usrfun(status, x, needF, F, needG, G):
    F[0], F[1:] = curved_part(x)[0], rows(x)[0]
    if needG:
        G[:4], G[4:] = curved_part(x)[1], rows(x)[1].ravel()
    return status, F, G


def by_a(function=usrfun, **changes):
    data = {
        "x0": np.array([1.0, 5, 5, 1]),
        "xlow": np.ones(4),
        "xupp": np.full(4, 5),
        "Flow": [-INF, 25, 40],
        "Fupp": [INF, INF, 40],
        "A": ([1.0], [0], [2]),
        "G": np.ones((3, 4)),
        "ObjRow": 1,
        "options": settings(),
    }
    return snopta(function, 4, 3, **data | changes)


def funobj(mode, x, fObj, gObj, nState):
    fObj, gObj[:] = curved_part(x)
    return mode, fObj, gObj


def funcon(mode, x, fCon, gCon, nState):
    return mode, rows(x)[0], rows(x)[1].ravel("F")


def userfun(mode, nnJac, x, fObj, gObj, fCon, gCon, nState):
    return *funobj(mode, x, fObj, gObj, nState), *funcon(mode, x, fCon, gCon, nState)[1:]


J = np.array([[7.0, 7, 7, 7], [7, 7, 7, 7], [0, 0, 1, 0]])


def by_b(*functions, **changes):
    data = {
        "nnObj": 4,
        "nnCon": 2,
        "nnJac": 4,
        "x0": np.array([1.0, 5, 5, 1, 0, 0, 0]),
        "J": J,
        "iObj": 3,
        "bl": [1, 1, 1, 1, 25, 40, -INF],
        "bu": [5, 5, 5, 5, INF, 40, INF],
        "options": settings(),
    }
    return (snoptb if len(functions) == 2 else snoptc)(*functions, **data | changes)


@pytest.mark.parametrize(
    "forms",
    [
        {},
        {"A": J[::-1] * [[1], [0], [0]], "G": np.ones((3, 4)).nonzero()},
        {"A": sp.coo_matrix(([1.0], ([0], [2])), (3, 4)), "G": sp.coo_matrix(np.ones((3, 4)))},
    ],
)
def test_snopta_takes_each_form_of_its_matrices(forms):
    names = np.array(["cost", "product", "sphere"], "S8")
    result = by_a(ObjAdd=2.0, Fnames=names, name=" hs71 ", **forms)
    assert (result.info, result.nS, result.num_inf) == (1, 1, 0)
    assert (result.x, result.objective) == (pytest.approx(X), pytest.approx(OPTIMUM + 2))
    assert (result.F, result.Fmul) == (pytest.approx([OPTIMUM, 25, 40]), pytest.approx([-1, *PI], abs=1e-5))
    assert (result.xstates[0], result.Fstates.tolist()) in [(0, [3, 0, side]) for side in (0, 1)]
    assert result.xmul == pytest.approx([1.0878712, 0, 0, 0], abs=1e-5)
    assert re.search(r"(?s)SNOPTA INFO   1 .* sphere +EQ", Path("hs71.out").read_text())
    assert re.search(r"sphere +[01] +4.0000000e\+01 +-1.6146", str(result))


def test_snopta_ignores_f_in_a_row_without_derivatives_and_warns_if_that_loses_something():
    def toy(first):
        def function(status, x, needF, F, needG, G):
            return status, [first(x), x[0] ** 2 + 4 * x[1] ** 2, (x[0] - 2) ** 2 + x[1] ** 2]

        data = {"A": [[0, 1], [0, 0], [0, 0]], "G": [[0, 0], [1, 1], [1, 1]], "Fupp": [INF, 4, 5]}
        return snopta(function, 2, 3, x0=[1, 1], xlow=[0, -INF], ObjRow=1, options=settings(), **data)

    assert toy(lambda x: x[1]).objective == pytest.approx(-1, abs=1e-6)
    with pytest.warns(InputWarning, match=r"F\[0\] from usrfun was ignored"):
        assert toy(lambda x: np.cos(x[0])).objective == pytest.approx(-1, abs=1e-6)


def test_snopta_finds_the_pattern_itself():
    states = []

    def values(status, x, needF, F, needG, G):
        states.append((status, needG))
        return 0, [curved_part(x)[0] + x[2], *rows(x)[0]]

    assert by_a(values, A=None, G=None).x == pytest.approx(X, abs=1e-5)
    total, *differences = map(
        int, re.findall(r"(?:\(total\)|differencing) +(\d+)", Path("SNOPT.out").read_text())
    )
    assert 0 < sum(differences) < total
    assert states == [(1, 0), *[(0, 0)] * (len(states) - 2), (2, 0)]


def test_an_entry_that_is_zero_near_the_start_is_found_at_the_solution():
    def values(status, x, needF, F, needG, G):
        return status, [(x[0] - 3) ** 2 + max(x[0] - 1, 0) ** 3 * (x[1] - 2) ** 2, x[0]]

    result = snopta(values, 2, 2, ObjRow=1, options=settings())
    assert (result.info, result.x) == (1, pytest.approx([3, 2], abs=1e-4))


@pytest.mark.parametrize("first", [lambda x: 0, lambda x: x[0] + x[1]])
@pytest.mark.parametrize("pattern", [None, np.zeros((2, 2))])
def test_snopta_finds_the_pattern_beside_a_linear_part(first, pattern):
    def values(status, x, needF, F, needG, G):
        return status, [first(x), x @ x]

    result = snopta(values, 2, 2, xlow=[-9, -9], A=[[1, 1], [0, 0]], G=pattern, Fupp=[INF, 8], ObjRow=1)
    assert (result.x, result.objective) == (pytest.approx([-2, -2], abs=1e-5), pytest.approx(-4))


@pytest.mark.parametrize("nothing", [None, lambda status, x, needF, F, needG, G: (status, F)])
def test_snopta_solves_an_lp_as_one(nothing):
    result = snopta(nothing, 2, 2, xlow=[0, 0], A=[[3, 2], [1, 1]], Flow=[-INF, 4], ObjRow=1)
    assert (result.x.tolist(), result.Fmul.tolist(), result.major_itns) == ([0, 4], [-1, 2], 0)


@pytest.mark.parametrize(("status", "info"), [(-1, 62), (-2, 71)])
def test_a_function_that_never_has_a_value_is_not_taken_for_zero(status, info):
    assert snopta(lambda *_: status, 2, 1, xlow=[0, 0], A=[[1, 1]], ObjRow=1).info == info


def test_the_pattern_that_is_found_is_sparse():
    def values(status, x, needF, F, needG, G):
        return status, np.append(x.sum(), x**2)

    result = snopta(values, 40, 41, x0=np.full(40, 2), xlow=0, Flow=1, ObjRow=1, options=settings())
    assert result.objective == pytest.approx(40)
    assert re.search(r"0 +out of +80 +first", Path("SNOPT.out").read_text())


@pytest.mark.parametrize("functions", [(funobj, funcon), (userfun,)])
@pytest.mark.parametrize(
    "forms",
    [{}, {"J": sp.csc_matrix(J)}, {"J": ((C := sp.csc_array(J)).data, C.indices, C.indptr), "m": 3, "n": 4}],
)
def test_snoptb_and_snoptc_take_each_form_of_their_matrix(functions, forms):
    result = by_b(*functions, **forms)
    assert (result.info, result.objective) == (1, pytest.approx(OPTIMUM))
    assert (result.x, result.pi) == (pytest.approx([*X, 25, 40, X[2]]), pytest.approx([*PI, -1], abs=1e-5))
    assert result.rc == pytest.approx([1.0878712, 0, 0, 0, *PI, -1], abs=1e-5)
    assert f"SNOPT{'CB'[len(functions) - 1]} EXIT   0" in Path("SNOPT.out").read_text()


def test_routines_see_only_the_nonlinear_columns_and_the_rest_of_a_row_is_linear():
    """Minimize (x - 2)^2 + z subject to x^2 + 3y - z <= 0 and y >= 1."""

    def objective(mode, x, fObj, gObj, nState):
        [only] = x
        gObj[0] = 2 * (only - 2)
        return mode, (only - 2) ** 2

    def constraint(mode, x, fCon, gCon, nState):
        return mode, x**2, 2 * x

    bounds = {"bl": [-INF, 1, -INF, -INF, -INF], "bu": [INF, INF, INF, 0, INF]}
    result = snoptb(objective, constraint, 1, 1, 1, np.zeros(5), [[9, 3, -1], [0, 0, 1]], iObj=2, **bounds)
    assert result.x[:3] == pytest.approx([1, 1, 4], abs=1e-6)


def test_derivatives_that_are_left_unset_are_differenced():
    modes = []

    def partly(mode, nnJac, x, fObj, gObj, fCon, gCon, nState):
        modes.append(mode)
        gObj[0], gCon[1::2] = curved_part(x)[1][0], 2 * x
        return mode, curved_part(x)[0], gObj, rows(x)[0], gCon

    assert by_b(partly).x[:4] == pytest.approx(X, abs=1e-5)
    assert modes.count(0) > modes.count(2) == len(modes) - modes.count(0)
    assert re.search(r"5 +out of +12 +first", Path("SNOPT.out").read_text())


def test_a_nonderivative_linesearch_asks_for_derivatives_only_at_the_points_that_it_accepts():
    calls = []

    def valley(mode, x, fObj, gObj, nState):
        calls.append((mode, *x))
        return mode, rosen(x), rosen_der(x) if mode else gObj

    options = settings(Nonderivative_linesearch=True, Verify_level=-1, Linesearch_tolerance=0.1)
    result = snoptb(valley, None, 2, 0, 0, [-1.2, 1, 0], [[1, 1]], options=options)
    assert (result.info, result.x[:2]) == (1, pytest.approx([1, 1], abs=1e-5))
    modes = [call[0] for call in calls]
    assert modes.count(0) > 2 * result.major_itns
    assert (modes.count(1), modes.count(2) < 6) == (result.major_itns, True)
    assert "Calls for" not in Path("SNOPT.out").read_text()  # No derivative was differenced.
    assert by_b(userfun, options=options).x[:4] == pytest.approx(X, abs=1e-5)


def test_mode_minus_one_shortens_the_step():
    refused = []

    def objective(mode, x, fObj, gObj, nState):
        if x[0] <= 0:
            refused.append(x)
            return -1
        return mode, 20 * x[0] - np.log(x[0]), 20 - 1 / x

    result = snoptb(objective, None, 1, 0, 0, [3, 0], [[1.0]], options=settings())
    assert (result.x[0], len(refused) > 0) == (pytest.approx(0.05, abs=1e-6), True)


def stopping(function, states):
    def counted(*arguments):
        states.append(arguments[0 if function is usrfun else -1])
        return -2 if len(states) >= 4 else function(*arguments)

    return counted


@pytest.mark.parametrize(
    ("run", "info"),
    [
        (lambda states: by_a(stopping(usrfun, states)), 71),
        (lambda states: by_a(stopping(usrfun, states), A=None, G=None), 71),
        (lambda states: by_b(stopping(userfun, states)), 71),
        (lambda states: by_b(funobj, stopping(funcon, states)), 72),
        (lambda states: by_b(stopping(funobj, states), funcon), 73),
    ],
)
def test_a_lower_mode_stops_the_run(run, info):
    states = []
    assert run(states).info == info
    assert states[:4] == [1, 0, 0, 0]
    assert states[4:] in ([], [9])


def test_a_warm_start_from_the_solution_takes_no_step():
    first = by_b(userfun)
    again = by_b(userfun, x0=first.x, states=first.states, pi=first.pi, options=settings(Start_type="Warm"))
    assert (first.major_itns > 3, again.major_itns, again.info) == (True, 0, 1)


def test_an_infeasible_problem_has_its_violations_counted():
    result = by_a(Flow=[-INF, 25, 140], Fupp=[INF, INF, 140])
    assert (result.info, result.num_inf, result.sum_inf) == (13, 1, pytest.approx(40))


def test_sqopt_agrees_with_piqp():
    generator = np.random.default_rng(3)
    root, matrix, cost = generator.normal(size=(3, 3)), generator.random((2, 5)), generator.normal(size=4)
    bounds = {"xl": np.full(5, -1), "xu": np.ones(5), "al": [1, -INF], "au": [1, 0.5]}
    result = sqopt(
        lambda x, Hx, state: root.T @ root @ x[:3], np.zeros(5), A=matrix, c=cost, f=7.0, name="qp", **bounds
    )
    same = Problem(
        cost=[*cost, 0],
        hessian=np.pad(root.T @ root, (0, 2)),
        matrix=matrix,
        lower=-1,
        upper=1,
        row_lower=[1, -np.inf],
        row_upper=[1, 0.5],
    )
    assert result.objective == pytest.approx(piqp_objective(same) + 7)
    x = result.x[:5]
    assert result.x[5:] == pytest.approx(matrix @ x)
    assert result.rc == pytest.approx([*(same.cost + same.hessian @ x - matrix.T @ result.pi), *result.pi])
    assert "S Q O P T" in Path("qp.out").read_text()


def test_sqopt_without_rows_or_without_a_hessian():
    assert sqopt(lambda x, Hx, state: 2 * x, [0, 0], c=[2, -4]).x == pytest.approx([-1, 2])
    assert sqopt(None, [0], c=[1], xl=[3]).objective == 3


def test_sqopt_has_the_codes_of_version_7_and_takes_its_own_solution():
    data = {"A": [[1.0, 1]], "al": [2], "xu": [3, 3]}
    first = sqopt(lambda x, Hx, state: x, [0, 0], **data)
    again = sqopt(
        lambda x, Hx, state: x, first.x, states=first.states, options=settings(Start_type="Warm"), **data
    )
    assert (first.info, again.info, again.x) == (1, 1, pytest.approx([1, 1, 2]))
    assert sqopt(lambda x, Hx, state: x, [0, 0], **data | {"al": [7]}).info // 10 == 1
    assert sqopt(lambda x, Hx, state: -x, [1, 1], **data).info == 53


def test_etype_says_which_bounds_may_give_way():
    data = {"A": [[1.0]], "xu": [1], "al": [2], "options": settings(Elastic_objective=2)}
    assert sqopt(None, [0], eType=[0, 3], **data).x[0] == 1
    assert sqopt(None, [0], eType=[3, 0], **data).x[0] == 2


@pytest.mark.parametrize(
    ("name", "value", "shown"),
    [
        ("Major feasibility", 1e-3, r"Major feasibility tol\S* +1.00E-03"),
        ("Major optimality", 1, r"Major optimality tol\S* +1.00E\+00"),
        ("Iteration limit", 77, r"Iteration limit\S* +77"),
        ("Partial pricing", 3, r"Partial +price\S* +3"),
        ("Reduced Hessian limit", 9, r"Reduced Hessian dim\S* +9"),
        ("Hessian type", "Limited", "Limited-Memory"),
        ("Solution print", False, r"(?s)^(?!.*Section 1)"),
        ("Suppress", 1, r"(?s)^(?!.*Parameters)"),
    ],
)
def test_the_short_names_of_options_act(name, value, shown):
    by_a()
    assert not re.search(shown, Path("SNOPT.out").read_text())
    by_a(options=settings(**{name: value}))
    assert re.search(shown, Path("SNOPT.out").read_text())


@pytest.mark.parametrize(
    "name", ["Minor phase1", "Elastic weightmax", "Linesearch debug", "CG preconditioning"]
)
def test_an_option_without_a_counterpart_says_so(name):
    with pytest.warns(InputWarning, match=f"{name} has no effect"):
        options = settings(**{name: 1})
    assert (options.getOption(name), by_a(options=options).info) == (1, 1)


def test_options_are_set_read_and_reset(capsys):
    options = settings(major_iterations=2, Verbose=True, Print_filename="")
    assert (options.getOption("Major Iterations"), options.getOption("Infinite bound")) == (2, INF)
    with pytest.warns(InputWarning, match="cannot be 'many'"):
        options.setOption("Major iterations", "many")
    assert (by_a(options=options).info, list(Path().iterdir())) == (32, [])
    options.printOptions()
    assert re.search(r"(?s)INFO 32 -- major iteration limit.*major iterations +2", capsys.readouterr().out)
    options.resetOption("Major iterations limit")
    assert by_a(options=options).info == 1
    options.setOption("Maximize", None)
    assert by_a(options=options, name="quiet").objective > 100
    assert list(Path().iterdir()) == []
    with pytest.raises(RuntimeError, match="'Patience' is no option"):
        options.setOption("Patience", 1)


def test_the_specs_file_has_the_last_word(capsys):
    Path("my.spc").write_text("Begin\n Major iterations 1\n Patience 4\n Print file 9\nEnd\n")
    with pytest.warns(InputWarning, match="my.spc, line 3: unknown keyword 'Patience'"):
        result = by_a(options=settings(Specs_filename="my.spc", Major_iterations=50, Summary="yes"))
    assert result.major_itns == 1
    assert "INFO  32" in capsys.readouterr().out
    assert "INFO  32" in Path("SNOPT.out").read_text()


@pytest.mark.parametrize(
    ("run", "cause"),
    [
        (lambda: by_a(ObjRow=4), "ObjRow is 4, but must be from 0 to 3"),
        (lambda: by_a(G=([0, 3], [0, 0])), "G has a row index that is not from 0 to 2"),
        (lambda: by_a(A=np.ones((4, 3))), r"A has the shape \(4, 3\), not \(3, 4\)"),
        (lambda: by_a(xlow=[0, 0]), "xlow has shape"),
        (lambda: by_a(lambda *_: (0, [1, 2])), "usrfun returned 2 values in F, not 3"),
        (lambda: by_b(userfun, iObj=2), "must follow the 2 nonlinear rows"),
        (lambda: by_b(userfun, J=([1.0], [0], [0, 1])), "m and n are needed"),
        (lambda: by_b(userfun, J=([1.0], [0], [1, 1, 1, 1, 2]), m=3, n=4), "5 column pointers"),
        (lambda: by_b(funobj, lambda *_: (0, [1, 2], [3])), "funcon returned 1 Jacobian entries, not 8"),
        (lambda: by_b(userfun, states=np.full(7, 5), options=settings(Start_type="Warm")), "0, 1, 2 or 3"),
    ],
)
def test_bad_arguments_are_named(run, cause):
    with pytest.raises(InputError, match=cause):
        run()
