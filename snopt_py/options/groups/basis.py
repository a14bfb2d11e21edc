"""The LU factors of the basis, and how often they are checked and renewed."""

from snopt_py.linalg.lu.pivot_rules import Rule
from snopt_py.options.declaration import Derived, Integer, Real, Switch
from snopt_py.options.groups.lp import is_large_lp
from snopt_py.options.table import Options

ROWS_PER_ITERATION = 40  # a large LP gets one iteration between checks for so many rows
LONGEST_INTERVAL = 1000  # iterations
_BY_ROWS = f"for a large LP, {{lp_method}} take m / {ROWS_PER_ITERATION} if more, up to {LONGEST_INTERVAL}"


def _by_rows(options: Options) -> int:
    """A check or a factorization touches every row, so on a large LP it must be rare to cost little."""
    return min(options.shape.rows // ROWS_PER_ITERATION, LONGEST_INTERVAL) if is_large_lp(options) else 0


class BasisFactors(Options):
    check_frequency = Integer(
        "Check frequency",
        Derived(f"60; {_BY_ROWS}", lambda o: max(60, _by_rows(o))),
        "The number of iterations between checks that the point still satisfies the rows' equations. A "
        "failed check factorizes the basis again.",
        least=1,
    )
    factorization_frequency = Integer(
        "Factorization frequency",
        Derived(
            f"100 for an LP and otherwise 50; for a large LP, {{lp_method}} take {LONGEST_INTERVAL}",
            lambda o: LONGEST_INTERVAL if is_large_lp(o) else 50 if o.shape.nonlinear_columns else 100,
        ),
        "The most basis changes that may pass before the basis is factorized again.",
        least=1,
        synonyms=["Factorize frequency"],
    )

    lu_factor_tolerance = Real(
        "LU factor tolerance",
        100.0,
        "The largest entry allowed in the factor L of the basis. Values near 1 give more stable but denser "
        "factors.",
        within="[1, inf)",
    )
    lu_update_tolerance = Real(
        "LU update tolerance",
        10.0,
        "A limit on the entries that an update may add to the basis factors. A smaller value refuses more "
        "updates, and factorizes again instead.",
        within="[1, inf)",
    )
    lu_singularity_tolerance = Real(
        "LU singularity tolerance",
        3.25e-11,
        "A pivot below this value counts as zero when the basis is factorized, and its column is replaced "
        "by a slack.",
        within="(0, 1)",
    )
    lu_density_tolerance = Real(
        "LU density tolerance",
        0.6,
        "When this share of the remaining matrix is nonzero, the factorization of the basis ends with a "
        "dense method.",
        within="[0, 1]",
    )
    lu_pivoting = Switch(
        {f"LU {rule.name.lower()} pivoting": rule for rule in Rule},
        Rule.PARTIAL,
        "The rule for choosing pivots in the basis factors. Partial pivoting is the fastest. Rook and "
        "complete pivoting are better at finding dependent columns.",
    )
