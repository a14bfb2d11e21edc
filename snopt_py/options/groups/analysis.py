"""What is worked out once the run has ended."""

from snopt_py.options.declaration import Derived, File, YesNo
from snopt_py.options.table import Options


class Analysis(Options):
    finds_ranges = YesNo(
        "Sensitivity",
        False,
        "Yes finds how far each cost and each active bound of an LP can move before the optimal basis "
        "changes.",
    )
    finds_conflict = YesNo(
        "Conflict",
        Derived("Yes if there is a Conflict file", lambda options: bool(options.conflict_file)),
        "Yes finds a minimal set of rows and bounds that cannot all hold, if the problem is infeasible.",
    )
    conflict_file = File(
        "Conflict file",
        0,
        "The MPS file that gets the rows and bounds in conflict. Naming one implies Conflict Yes.",
    )
