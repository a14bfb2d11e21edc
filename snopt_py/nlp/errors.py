"""The errors of a point in the first-order (KKT) conditions. `kkt_error` measures them."""


class Errors:
    """`feasibility` covers only the nonlinear rows, and `is_feasible` the linear ones too."""

    def __init__(
        self,
        feasibility: float = 0.0,
        optimality: float = 0.0,
        is_feasible: bool = False,
        is_optimal: bool = False,
    ) -> None:
        self.feasibility, self.linear_feasibility, self.optimality = feasibility, 0.0, optimality
        self.is_feasible, self.is_optimal = is_feasible, is_optimal


class KktErrors(Errors):
    """These are the relative errors. The `stated` ones are in the user's units."""

    def __init__(
        self,
        feasibility: float = 0.0,
        optimality: float = 0.0,
        is_feasible: bool = False,
        is_optimal: bool = False,
    ) -> None:
        Errors.__init__(self, feasibility, optimality, is_feasible, is_optimal)
        self.stated, self.pass_both_tests = Errors(), False
        self.slope_unit = 1.0  # A subproblem's tolerance on reduced gradients should be relative to this.
        self.row_unit = 1.0  # So should its tolerance on violations be to this.
