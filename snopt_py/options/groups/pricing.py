"""The choice of the entering variable, and the ratio test that finds the leaving one."""

from snopt_py.options.declaration import Choice, Derived, Integer, Real
from snopt_py.options.table import Options, by_problem


class Pricing(Options):
    steepest_edge = Choice(
        "Pricing",
        Derived("Steepest edge, or Dantzig with Partial price", lambda o: "partial_price" not in o.given),
        "how a simplex step chooses a variable; QP steps use Dantzig",
        choices={"Steepest edge": True, "Dantzig": False},
    )
    partial_price = Integer("Partial price", by_problem(10, 1), "sections for Dantzig pricing", least=1)
    pivot_tolerance = Real("Pivot tolerance", 3.7e-11, "smaller entries cannot stop a step", within="(0, 1)")
    expand_frequency = Integer("Expand frequency", 10000, "iterations in a cycle of EXPAND", least=1)

    @property
    def sections(self) -> int:
        """Steepest edge prices all the variables. The QP steps beside it do so too, unless told otherwise."""
        has_sections = "partial_price" in self.given or not self.steepest_edge
        return min(self.partial_price, max(self.shape.columns, 1)) if has_sections else 1
