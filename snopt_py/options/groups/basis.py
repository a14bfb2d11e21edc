"""The LU factors of the basis, and how often they are checked and renewed."""

from snopt_py.linalg.lu.pivot_rules import Rule
from snopt_py.options.declaration import Derived, Integer, Real, Switch
from snopt_py.options.groups.lp import is_large_lp
from snopt_py.options.table import Options

ROWS_PER_ITERATION = 40  # a large LP gets one iteration between checks for so many rows
LONGEST_INTERVAL = 1000  # iterations
_BY_ROWS = f"with {{lp_method}} an LP's rows / {ROWS_PER_ITERATION} if more, up to {LONGEST_INTERVAL}"


def _by_rows(options: Options) -> int:
    """A check or a factorization touches every row, so on a large LP it must be rare to cost little."""
    return min(options.shape.rows // ROWS_PER_ITERATION, LONGEST_INTERVAL) if is_large_lp(options) else 0


class BasisFactors(Options):
    check_frequency = Integer(
        "Check frequency",
        Derived(f"60, or {_BY_ROWS}", lambda o: max(60, _by_rows(o))),
        "iterations between row checks",
        least=1,
    )
    factorization_frequency = Integer(
        "Factorization frequency",
        Derived(
            f"100 for an LP and otherwise 50, or with {{lp_method}} {LONGEST_INTERVAL} for a large LP",
            lambda o: LONGEST_INTERVAL if is_large_lp(o) else 50 if o.shape.nonlinear_columns else 100,
        ),
        "most basis changes between factorizations",
        least=1,
        synonyms=["Factorize frequency"],
    )

    lu_factor_tolerance = Real("LU factor tolerance", 100.0, "largest multiplier in L", within="[1, inf)")
    lu_update_tolerance = Real("LU update tolerance", 10.0, "smaller refuses more updates", within="[1, inf)")
    lu_singularity_tolerance = Real("LU singularity tolerance", 3.25e-11, "smallest pivot", within="(0, 1)")
    lu_density_tolerance = Real("LU density tolerance", 0.6, "where the dense finish starts", within="[0, 1]")
    lu_pivoting = Switch(
        {f"LU {rule.name.lower()} pivoting": rule for rule in Rule}, Rule.PARTIAL, "or rook, or complete"
    )
