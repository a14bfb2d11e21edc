"""The SPECS syntax and the matching of keywords."""

import pytest

from snopt_py import InputError, InputWarning
from snopt_py.linalg.lu.pivot_rules import Rule
from snopt_py.options.checklist import checklist
from snopt_py.options.declaration import Ignored
from snopt_py.options.reading import read_options
from snopt_py.options.specs import split_blocks
from snopt_py.solvers.registry import TABLES


def runs(text, solver=None, **more):
    return read_options(TABLES, split_blocks(text, "run.spc"), [], solver, **more)


@pytest.mark.parametrize(
    ("line", "name", "value"),
    [
        ("Iterations 100", "iterations_limit", 100),
        ("ITNS 1e3", "iterations_limit", 1000),
        ("Iteration limit = 007", "iterations_limit", 7),
        ("Major iterations 50", "major_iterations", 50),
        ("Major Print level (JFLXBT) 000011", "print_level", 11),
        ("Major print level 0", "print_level", 0),
        ("Feasibility tol\t1.5D-7 * tight", "feasibility_tolerance", 1.5e-7),
        ("Minor feasibility tolerance 1.e-3*loose", "feasibility_tolerance", 1e-3),
        ("lu factor tol, 5", "lu_factor_tolerance", 5.0),
        ("LU rook", "lu_pivoting", Rule.ROOK),
        ("Nonlinear Jacobian vars 0", "nonlinear_jacobian_variables", 0),
        ("Nonderivative line search", "derivative_linesearch", False),
        ("Max", "goal", "max"),
        ("Feasible point", "goal", "feasible"),
        ("Scale all variables", "scale_option", 2),
        ("Crash options 1", "crash_option", 1),
        ("Right hand side B", "rhs_name", "B"),
        ("Scale No", "scale_option", 0),
        ("Scale print", "scale_print", True),
        ("System info yes", "system_information", True),
        ("Solution no", "solution", "No"),
        ("Solution If Optimal, Infeasible, or Unbounded", "solution", "If"),
        ("Solution file 9", "solution_file", 9),
        ("QPsolver cg", "qp_solver", "CG"),
        ("Elastic mode Yes", "elastic_mode", 2),
        ("Hessian dimension 20", "hessian_dimension", 20),
        ("Objective = ROW", "objective_name", "ROW"),
        ("Objective row 0", "objective_row", 0),
        ("RHS = 12", "rhs_name", "12"),
        ("Old basis last", "old_basis_file", "last"),
        ("Minimize Yes", "goal", "min"),
        ("Old basis 11", "old_basis_file", 11),
        ("New basis Run.Bas", "new_basis_file", "Run.Bas"),
        (r'Print file "C:\My runs (2)\a*.out"', "print_file", r"C:\My runs (2)\a*.out"),
    ],
)
def test_a_line_sets_the_option_it_means(line, name, value):
    assert runs(line)[0].given == {name: value}


def test_one_line_may_set_several_options_of_scaling():
    given = runs("Scale No, Print, Tolerance = 0.99", "minos")[0].given
    assert given == {"scale_option": 0, "scale_print": True, "scale_tolerance": 0.99}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("Max iterations 50", "unknown keyword 'Max iterations'.*Major iterations limit"),
        ("Partial prince 1", "unknown keyword.*Partial price"),
        ("Print levl", "unknown keyword.*Print level"),
        ("Scale 1", "ambiguous.*Scale option, Scale tolerance"),
        ("Elastic", "incomplete.*Elastic mode"),
        ("Major 1", "ambiguous"),
        ("Scale option -1", "from 0 to 2, not '-1'"),
        ("Iterations limit 2.5", "whole number"),
        ("Iterations limit ten", "whole number.*not 'ten'"),
        ("Iterations limit", "has none"),
        ("Feasibility tolerance 1,5e-6", "decimal comma"),
        ("Feasibility tolerance nan", "takes a number"),
        ("Time limit 1e999", "takes a number"),
        ("Solution maybe", "one of Yes"),
        ("Maximize 1", "takes no value"),
        ('Print file "open', "unmatched quote"),
        ("12 13", "unknown keyword"),
    ],
)
def test_a_bad_line_is_refused_with_its_place(line, cause):
    with pytest.raises(InputError, match=f"run.spc, line 2: .*{cause}"):
        runs(f"Begin\n{line}\nEnd")


def test_all_faults_are_reported_at_once():
    with pytest.raises(InputError, match=r"(?s)line 2.*line 6"):
        runs("Begin\nFoo 1\nEnd\nBegin\nIterations 5\nScale option -9\nEnd")


def test_ignoring_unknown_keywords_does_not_excuse_bad_values():
    with pytest.warns(InputWarning, match="line 1: unknown keyword"):
        assert runs("Foo 1\nIterations 5", ignore_unknown=True)[0].iterations_limit == 5
    with pytest.raises(InputError):
        runs("Iterations -5", ignore_unknown=True)


def test_blocks_are_separate_and_skip_and_endrun_drop_them():
    text = "Begin\nItns 1\nItns 2\nEnd\nSkip\nNonsense\nEnd\nbegin\nMax\nEND x\nEndrun\nBegin\nItns 3\nEnd"
    assert [options.given for options in runs(text)] == [{"iterations_limit": 2}, {"goal": "max"}]


def test_an_option_after_end_is_not_lost_in_silence():
    with pytest.warns(InputWarning, match="line 3: 'Maximize' is outside"):
        runs("Begin\nEnd\nMaximize")


@pytest.mark.parametrize(
    ("text", "flag", "chosen"),
    [
        ("Begin\nEnd", None, "snopt"),
        ("Begin my SQOPT run\nEnd", None, "sqopt"),
        ("Begin SQOPT\nSolver snopt\nEnd", None, "snopt"),
        ("Begin SNOPT\nSolver snopt\nEnd", "sqopt", "sqopt"),
    ],
)
def test_the_flag_beats_the_keyword_which_beats_the_begin_line(text, flag, chosen):
    assert runs(text, flag)[0].solver_name == chosen


@pytest.mark.parametrize("table", TABLES.values())
def test_every_option_is_in_one_group_and_reads_back_from_a_checklist(table):
    declared = {name for name, option in table.declared().items() if not isinstance(option, Ignored)}
    assert sorted(" ".join(table.groups.values()).split()) == sorted(declared)
    [options] = runs("Maximize\nPrint file 'a b'\nRHS = 7\nPartial price 3\nScale print", table.solver_name)
    [again] = runs(checklist(TABLES, options))
    assert {name: getattr(again, name) for name in declared} == {
        name: getattr(options, name) for name in declared
    }
