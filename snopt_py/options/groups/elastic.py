"""Elastic mode, in which bounds may be violated at a cost."""

from snopt_py.options.declaration import Integer, Real
from snopt_py.options.table import Options


class ElasticMode(Options):
    elastic_mode = Integer("Elastic mode", 1, "0 never, 1 if infeasible, 2 from the start", most=2)
    elastic_objective = Integer("Elastic objective", 2, "0 the objective, 2 the violations, 1 both", most=2)
    elastic_weight = Real(
        "Elastic weight", 1.0, "of the violations, with Elastic objective 1", within="[0, inf)"
    )
