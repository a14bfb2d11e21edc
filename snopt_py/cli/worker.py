"""The command that a batch's worker processes run for each problem."""

from collections.abc import Sequence

from snopt_py.cli.arguments import parse_solve_arguments
from snopt_py.cli.console import Console
from snopt_py.cli.guard import guarded


def run_in_batch(arguments: Sequence[str], stem: str, deadline: float) -> int:
    from snopt_py.cli.solve import solve_all  # the batch's own process solves nothing

    def solve(console: Console) -> int:
        console.deadline = deadline
        return solve_all(parse_solve_arguments(arguments), console, stem)

    return guarded(solve)
