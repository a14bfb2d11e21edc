"""Find a conflict in each infeasible LP, and have HiGHS check that it is irreducible.

python benchmarks/conflicts.py PROBLEM...

HiGHS reads the Conflict file. It must find that LP infeasible, and feasible without any one of its members.
Where HiGHS gives no verdict, it is asked again without its presolve.
"""

import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import highspy
import numpy as np

import snopt_py

TIME_LIMIT = 60


def status_of(lp: highspy.HighsLp, presolve: str) -> str:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", presolve)
    highs.passModel(lp)
    highs.run()
    return str(highs.getModelStatus().name)


def trials(path: Path) -> Iterator[tuple[highspy.HighsLp, str]]:
    """Yield the whole LP and then each with one bound less, together with the status that it should have."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    yield highs.getLp(), "kInfeasible"
    for name in "row_lower_", "row_upper_", "col_lower_", "col_upper_":
        bounds = np.array(getattr(highs.getLp(), name))
        for j in np.flatnonzero(np.isfinite(bounds)):
            lp, fewer = highs.getLp(), bounds.copy()
            fewer[j] = -np.inf if "lower" in name else np.inf
            setattr(lp, name, fewer)
            yield lp, "kOptimal"


def is_confirmed(path: str, file: Path) -> bool:
    problem, name, began = snopt_py.read(path), Path(path).name.partition(".")[0], time.perf_counter()
    conflict = snopt_py.solve(problem, options={"Conflict file": file, "Time limit": TIME_LIMIT}).conflict
    seconds = time.perf_counter() - began
    if not (conflict and conflict["minimal"]):
        print(f"{name:10} has no minimal set after {seconds:.1f} s")
        return False
    confirmed = repeated = 0
    for lp, expected in trials(file):
        if (status := status_of(lp, "on")) == "kUnknown":
            status, repeated = status_of(lp, "off"), repeated + 1
        confirmed += status == expected
    size, rows = len(conflict["members"]), sum(member["kind"] == "row" for member in conflict["members"])
    print(f"{name:10}{rows:6}{size - rows:9}{seconds:9.2f}{repeated:13}{size + 1 - confirmed:8}")
    return confirmed == size + 1


def main(paths: list[str]) -> int:
    warnings.simplefilter("ignore", snopt_py.InputWarning)
    print("problem     rows  columns  seconds  asked again  failed")
    with tempfile.TemporaryDirectory() as folder:
        confirmed = sum(is_confirmed(path, Path(folder, "conflict.mps")) for path in paths)
    print(f"HiGHS confirms {confirmed} of {len(paths)} sets")
    return int(confirmed < len(paths))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
