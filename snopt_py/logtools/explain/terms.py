"""Looking up a word of a log: a label or a flag of the iterations, of the statistics or of a listing."""

import re
from collections.abc import Iterator

from snopt_py.logtools.explain.section import Section
from snopt_py.logtools.parse import glossary
from snopt_py.logtools.parse.figure_table import FIGURES

STATES = {
    "LL": "It is held at its lower bound.",
    "UL": "It is held at its upper bound.",
    "EQ": "Its two bounds are equal, so it is fixed.",
    "FR": "It is held at no bound. In a listing that has the state BS, it is also nonbasic.",
    "BS": "It is basic: the rows determine its value from those of the others.",
    "SBS": "It is superbasic: free to move between its bounds, as one of the degrees of freedom.",
    "TF": "It is temporarily fixed at its present value, which is no bound.",
    "--": "It is below its lower bound by more than the tolerance.",
    "++": "It is above its upper bound by more than the tolerance.",
}
KEYS = {
    "A": "An alternative optimum may exist: this nonbasic variable has a reduced gradient of zero.",
    "D": "Degenerate: this variable is basic or superbasic, but on a bound.",
    "I": "Infeasible: this variable is outside its bounds.",
    "N": "Not precisely optimal: its reduced gradient misses the tolerance.",
}
# The labels of one entry are separated by bars. A heading pads them with dots, which are left out here.
LISTING_LABELS = {
    "Name|Problem name": "The name of the problem.",
    "Status": "A word or two for the exit.",
    "Optimal Soln": "This status says that the listed point is optimal.",
    "Feasible": "As a status, it says that the listed point is feasible, and no more was asked.",
    "Infeasible": "This status says that no feasible point was found.",
    "Unbounded": "This status says that the objective can improve without limit.",
    "Excess Itns": "This status says that a limit ended the run.",
    "Proceeding": "This status says that the run was interrupted, or was still going.",
    "Error Condn": "This status says that the run failed. The exit says how.",
    "Objective": "At the head of a listing, the objective's row and sense. In a range, its value there.",
    "RHS|Ranges|Bounds": "At the head of a listing, the name of the MPS set that was used.",
    "Number": "The variable's number in the logs. The columns come first, so row i has the number n + i.",
    "Row|Constraint|Linear constrnt|Nonlin constrnt": "The name of a row.",
    "Column|Variable": "The name of a column. In a range or a conflict, it is that of a row or a column.",
    "lincon|nlncon": "This stands for the name of a linear or a nonlinear row that has none.",
    "State": "Whether the variable is basic, or on which bound it is held. A one-letter key may come first.",
    "Activity|Value": "The value of the row or the column. In a range, it is that of the cost or the bound.",
    "Slack Activity|Slack Value": "The row's value less its nearer bound.",
    "Slack": "The distance to the nearer bound. It is negative if that bound is violated.",
    "Lower Limit|Lower bound": "The lower bound.",
    "Upper Limit|Upper bound": "The upper bound.",
    "None": "There is no bound, or no end to the range.",
    "Dual Activity|Dual Variable|Lagr multiplier|multiplier": "The multiplier, or shadow price: the rate at "
    "which the objective changes as the active bound rises. It holds only within a range, which "
    "Sensitivity Yes gives for an LP.",
    "Obj Gradient": "The derivative of the objective by this column. In an LP it is the cost.",
    "Reduced Gradnt": "The reduced gradient, or reduced cost: the rate at which the objective changes as "
    "this column rises, while the basic variables keep the rows satisfied.",
    "i": "In a listing, the row's number among the rows.",
    "m+j": "The column's number, if the m rows are counted first.",
    "Item": "What is ranged: a cost, a lower bound, an upper bound, or both bounds of a fixed variable.",
    "cost|lower|upper|fixed": "It says which cost or bound is meant. With fixed, both bounds move.",
    "Slope": "The rate at which the objective changes with the cost or the bound, within its range.",
    "End of Range": "The least and the greatest value at which the basis stays optimal.",
    "Limited by": "The variable that enters or leaves the basis at that end of the range.",
    "Side|Bound": "Which bound of the variable is in the conflict, and its value.",
    "Violation": "By how much the run's last point violates this bound.",
    "SNOPTA|SNOPTB|SNOPTC|SNSPEC|MPSinp": "The routine of the original SNOPT that would write this line. The "
    "last two read the SPECS file and the MPS file, and the others solve the problem.",
    "XXX": "It marks a sentence on what went wrong.",
    "Violated|Held back by": "In a local conflict, the violated rows, and the bounds that keep them so.",
    "istat|rstat": "filterSQP's counts and its real statistics. Look one up as istat(1), or by its words.",
    "Time for MPS input": "The seconds that it took to read the problem.",
    "Time for solving problem": "The seconds from the loaded problem to the result, your functions included.",
    "Time for solution output": "The seconds that it took to write the solution.",
    "Time for constraint functions|Time for objective function": "The seconds that your function took.",
}
_SHORT_FORMS = {
    "scaled violation": "Max Prim inf",
    "scaled dual violation": "Max Dual inf",
    "rstat(1)": "KT residual",
    "rstat(5)": "h(x)",
    "rstat(6)": "hJ(x)",
    "rstat(7)": "hJt(x)",
}


def look_up(word: str) -> Iterator[Section]:
    """Yield every meaning. The case matters only in a flag, a key and a label of the iterations."""
    for kind, meanings in ("flag", glossary.FLAGS), ("key", KEYS):
        if word in meanings:
            yield Section(f"The {kind} {word}", [("", meanings[word])])
    if word.upper() in STATES:
        yield Section(f"The state {word.upper()}", [("", STATES[word.upper()])])
    if quantity := glossary.look_up(word):
        yield Section(f"The column {word}", [("", quantity.meaning)])
    for figure in FIGURES:
        is_its_key = "stat(" in figure.key and _is_among(word, figure.key)
        if is_its_key or _is_among(word, _SHORT_FORMS.get(figure.key, "")) or _is_among(word, figure.labels):
            yield Section(f"The figure {word}", [("", figure.meaning)])
    for labels, meaning in LISTING_LABELS.items():
        if _is_among(word, labels) and word != "I":
            yield Section(f"The label {word}", [("", meaning)])


def _is_among(word: str, labels: str) -> bool:
    return bool(labels) and _bare(word) in map(_bare, labels.split("|"))


def _bare(label: str) -> str:
    return re.sub(r"[\s.=]", "", label).lower()
