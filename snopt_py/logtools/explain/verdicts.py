"""What a run's exit says of its cause, and what to say if no symptom was found."""

from snopt_py.logtools.explain.codes import LINEAR_INFEASIBLE, NONLINEAR_INFEASIBLE, code_of
from snopt_py.logtools.parse.records import LoggedRun

SUCCESSES = 1, 2, 4


def advice_on_the_verdict(run: LoggedRun) -> list[str]:
    """An infeasible or unbounded problem is the cause of its own exit, whatever else the log shows."""
    code = code_of(run) or 0
    has_conflict = any(each.startswith(("Bounds in the conflict", "Held back by")) for each in run.complaints)
    if code == NONLINEAR_INFEASIBLE:
        more = (
            ""
            if has_conflict
            else " Conflict Yes lists the violated rows, and the bounds that hold them back."
        )
        return [f"The rows cannot be satisfied near the last point. That verdict is local.{more}"]
    if code // 10 == LINEAR_INFEASIBLE // 10 and code != 15:
        more = (
            "Change one bound of the conflict."
            if has_conflict
            else "Conflict Yes finds a minimal set of them."
        )
        return [f"The cause is in the data: some rows and bounds conflict. {more}"]
    if code // 10 == 2:
        return [
            "The cause is in the model: nothing stops some columns from moving. Bound one of those that move."
        ]
    return []


def last_resort(run: LoggedRun) -> str:
    code = code_of(run) or 0
    if code in SUCCESSES:
        return "The log shows none of the usual signs of numerical trouble."
    if code // 10 == 3 or code in (71, 74):
        return "The run was stopped before it had a verdict. Its last point may even be infeasible."
    more = "" if run.is_print_file else " The PRINT file has more."
    if run.figures.get("function calls"):
        return (
            f"The run failed, and this log does not show why.{more} Check the derivatives with Verify "
            "level 3, look for a kink or for noise in the functions, and run again with Print level 11."
        )
    return f"The run failed, and this log shows no more of the cause than its exit does.{more}"
