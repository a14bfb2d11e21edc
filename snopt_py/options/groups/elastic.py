"""Elastic mode, in which bounds may be violated at a cost."""

from snopt_py.options.declaration import Integer, Real
from snopt_py.options.table import Options


class ElasticMode(Options):
    elastic_mode = Integer(
        "Elastic mode",
        1,
        "When the rows may be violated at a price: 0 never, 1 once the problem is found infeasible, 2 from "
        "the start.",
        most=2,
    )
    elastic_objective = Integer(
        "Elastic objective",
        2,
        "What elastic mode minimizes: 0 the objective alone, 1 the objective plus the weighted violations, "
        "2 the violations alone.",
        most=2,
    )
    elastic_weight = Real(
        "Elastic weight",
        1.0,
        "The price of a unit of violation in elastic mode, with Elastic objective 1.",
        within="[0, inf)",
    )
