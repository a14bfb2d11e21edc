"""What the command tells the shell."""

FAILURE = 1
BAD_INPUT = 2
LIMIT = 5
INTERRUPTED = 130
EXIT_STATUSES = {
    "optimal": 0,
    "feasible": 0,
    "infeasible": 3,
    "unbounded": 4,
    "limit": LIMIT,
    "interrupted": INTERRUPTED,
}
