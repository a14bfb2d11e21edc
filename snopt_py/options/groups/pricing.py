"""The choice of the entering variable, and the ratio test that finds the leaving one."""

from snopt_py.options.declaration import Choice, Derived, Integer, Real
from snopt_py.options.table import Options, by_problem


class Pricing(Options):
    steepest_edge = Choice(
        "Pricing",
        Derived("Steepest edge, or Dantzig with Partial price", lambda o: "partial_price" not in o.given),
        "How a simplex step chooses the variable to move. Dantzig takes the largest reduced gradient, and "
        "Steepest edge the best slope per unit of distance. QP steps always use Dantzig.",
        choices={"Steepest edge": True, "Dantzig": False},
    )
    partial_price = Integer(
        "Partial price",
        by_problem(10, 1),
        "The number of sections into which Dantzig pricing divides the variables. A step searches further "
        "sections only if it must.",
        least=1,
    )
    pivot_tolerance = Real(
        "Pivot tolerance",
        3.7e-11,
        "A basic variable that moves at a lower rate than this cannot stop a step, because the next basis "
        "would be nearly singular.",
        within="(0, 1)",
    )
    expand_frequency = Integer(
        "Expand frequency",
        10000,
        "The number of iterations over which the EXPAND procedure slowly widens the feasibility tolerance, "
        "to prevent cycling. It then starts again.",
        least=1,
    )

    @property
    def sections(self) -> int:
        """Steepest edge prices all the variables. The QP steps beside it do so too, unless told otherwise."""
        has_sections = "partial_price" in self.given or not self.steepest_edge
        return min(self.partial_price, max(self.shape.columns, 1)) if has_sections else 1
