"""The route of a linear program: presolve, and a simplex method or the interior method."""

from snopt_py.options.declaration import Choice, Derived, YesNo
from snopt_py.options.table import Options

LARGE_LP = 500  # from this many rows and columns together, presolve and the dual method are defaults


def is_large_lp(options: Options) -> bool:
    """It is False for a solver that offers no choice of LP method."""
    shape, has_choice = options.shape, "lp_method" in options.declared()
    # A run with no iterations only checks its start.
    if options.is_documented or options.given.get("iterations_limit") == 0:
        return False
    return has_choice and shape.is_linear and shape.rows + shape.columns >= LARGE_LP


def _default_lp_method(options: Options) -> str:
    tunes_primal = "steepest_edge" in options.given or "partial_price" in options.given
    return "Choose" if is_large_lp(options) and not tunes_primal else "Primal"


class LinearPrograms(Options):
    presolves = YesNo(
        "Presolve",
        Derived(f"Yes for an LP with {LARGE_LP} rows and columns or more, otherwise No", is_large_lp),
        "Yes removes needless rows and columns from an LP or QP before a cold start. The results still "
        "cover the whole problem.",
    )
    lp_method = Choice(
        "LP method",
        Derived(
            f"Choose for an LP with {LARGE_LP} rows and columns or more, unless Pricing or Partial price is "
            "given; otherwise Primal",
            _default_lp_method,
        ),
        "The method that begins an LP: the primal or the dual simplex method, or the interior method. "
        "Choose picks one, and changes it if it is slow.",
        choices={name: name for name in ("Primal", "Dual", "Interior", "Choose")},
    )
