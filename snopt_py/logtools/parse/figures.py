"""The labelled numbers outside the iteration tables: the problem's size, and the final statistics."""

import re

from snopt_py.report.table import NUMBER, number
from snopt_py.solvers.snopt.log import RECENT_WORDING

_KEYS = {
    "Nonlinear constraints": "nonlinear rows",
    "Linear constraints": "linear rows",
    "Nonlinear variables": "nonlinear columns",
    "Linear variables": "linear columns",
    "Biggest": "biggest element",
    "Smallest": "smallest element",
    "No. of iterations": "iterations",
    "No. of major iterations": "major iterations",
    "No. of calls to funobj": "function calls",
    "No. of calls to funcon": "function calls",
    "Calls for forward differencing": "differencing calls",
    "No. of superbasics": "superbasics",
    "No. of degenerate steps": "degenerate steps",
    "No. of infeasibilities": "infeasibilities",
    "Objective value": "objective",
    "Sum of infeas": "sum of infeasibilities",
    "Elastic weight": "elastic weight",
    "Max x": "largest x",
    "Norm of xs": "largest x",
    "Max pi": "largest pi",
    "Norm of pi": "largest pi",
    "Max Primal infeas": "largest violation",
    "Max Dual infeas": "largest dual violation",
    "Nonlinear constraint violn": "nonlinear violation",
    "Majits =": "major iterations",
    "nfun =": "function calls",
    **{f"Final {kind} objective value =": "final objective" for kind in ("nonlinear", "LS", "QP", "LP")},
}
_KEYS |= {RECENT_WORDING[label]: key for label, key in _KEYS.items() if label in RECENT_WORDING}
# A figure that starts with Max has the number of its variable first.
_FIGURE = re.compile(
    rf"(?:^ |  )({'|'.join(map(re.escape, _KEYS))}) +(?:\d+ +(?=\d\.\dE|NAN|INF))?({NUMBER})(?!\S)"
)


def read_figures(line: str, figures: dict[str, float]) -> None:
    """The first of two figures with one key counts, except for the calls of two functions."""
    for label, text in _FIGURE.findall(line):
        key, value = _KEYS[label], number(text)
        figures[key] = max(figures.get(key, 0), value) if key == "function calls" else figures.get(key, value)
