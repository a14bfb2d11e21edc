"""What is worked out once the run has ended."""

from snopt_py.options.declaration import Derived, File, YesNo
from snopt_py.options.table import Options


class Analysis(Options):
    finds_ranges = YesNo(
        "Sensitivity", False, "whether to find how far each cost and active bound of an LP can move"
    )
    finds_conflict = YesNo(
        "Conflict",
        Derived("Yes if there is a Conflict file", lambda options: bool(options.conflict_file)),
        "whether to find a minimal set of rows and bounds that makes the problem infeasible",
    )
    conflict_file = File("Conflict file", 0, "that minimal set, as an MPS file")
