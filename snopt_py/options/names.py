"""The solvers, by the names that users give. The first is the default."""

SOLVER_NAMES = "snopt", "sqopt", "minos", "qpopt", "filtersqp"
