"""The treatment of the superbasic variables, which a nonlinear objective brings."""

from snopt_py.options.declaration import UNLIMITED, Choice, Derived, Integer, Real, Scope
from snopt_py.options.groups.lp import LARGE_LP
from snopt_py.options.table import Options

MANY_QUADRATIC = 200  # from this many nonlinear columns, the interior method is the default


def _default_qp_solver(options: Options) -> str:
    shape = options.shape
    is_large_qp = (
        shape.nonlinear_columns and not shape.is_nonlinear and shape.rows + shape.columns >= LARGE_LP
    )
    return "Interior" if is_large_qp or shape.nonlinear_columns >= MANY_QUADRATIC else "Cholesky"


class QuadraticObjectives(Options):
    qp_solver = Choice(
        "QPSolver",
        Derived(
            f"Interior from {MANY_QUADRATIC} nonlinear columns or for a large QP, otherwise Cholesky",
            _default_qp_solver,
        ),
        "How a QP's steps are found. Cholesky factorizes the reduced Hessian, QN approximates it, and CG "
        "uses conjugate gradients. Interior uses an interior method instead.",
        choices={name: name for name in ("Cholesky", "CG", "QN", "Interior")},
        scope=Scope.QUADRATIC,
    )
    hessian_dimension = Integer(
        "Reduced Hessian dimension",
        500,
        "The most superbasic variables for which a dense factor of the reduced Hessian is kept. With more, "
        "conjugate gradients find the steps.",
        synonyms=["Hessian dimension"],
        scope=Scope.QUADRATIC,
    )
    superbasics_limit = Integer(
        "Superbasics limit",
        Derived("none", lambda _: UNLIMITED),
        "The most superbasic variables that a run may have. A run that needs more ends at this limit.",
        least=1,
        scope=Scope.QUADRATIC,
    )
    subspace_tolerance = Real(
        "Subspace tolerance",
        0.1,
        "With QPSolver CG or QN, another variable is freed once the reduced gradient of the superbasics has "
        "fallen by this factor.",
        within="(0, 1]",
        scope=Scope.QUADRATIC,
    )
    cg_tolerance = Real(
        "CG tolerance",
        0.01,
        "The factor by which conjugate gradients should reduce the reduced gradient in one step.",
        within="(0, 1)",
        scope=Scope.QUADRATIC,
    )
    cg_iterations = Integer(
        "CG iterations",
        100,
        "The most conjugate-gradient iterations in one step.",
        least=1,
        scope=Scope.QUADRATIC,
    )
