"""Time snopt-py beside HiGHS on a folder of MPS or QPS files.

    python benchmarks/compare.py FOLDER [--solver NAME] [--option LINE]... [--limit SECONDS] [--repeat N]

Reading is not timed. A run that ends without a verdict counts as the time limit.
"""

import argparse
import statistics
import tempfile
import time
import warnings
from pathlib import Path
from typing import NamedTuple

import highspy

import snopt_py

SHIFT = 0.01  # seconds, so that the smallest problems do not decide the mean
VERDICTS = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}


class Timing(NamedTuple):
    status: str
    objective: float
    seconds: float


def time_ours(problem: snopt_py.Problem, arguments: argparse.Namespace) -> Timing:
    options = [f"Time limit {arguments.limit}", *arguments.option]
    result = snopt_py.solve(problem, solver=arguments.solver, options=options)
    decided = result.status in VERDICTS.values()
    return Timing(result.status, result.objective, result.seconds["solve"] if decided else arguments.limit)


def time_highs(problem: snopt_py.Problem, arguments: argparse.Namespace) -> Timing:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", arguments.limit)
    with tempfile.TemporaryDirectory() as folder:
        snopt_py.write(problem, path := Path(folder, "problem.mps"))
        highs.readModel(str(path))
    began = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - began
    status = VERDICTS.get(highs.getModelStatus().name)
    return Timing(status or "failed", highs.getObjectiveValue(), seconds if status else arguments.limit)


def agree(ours: Timing, theirs: Timing) -> bool:
    close = abs(ours.objective - theirs.objective) <= 1e-6 * (1 + abs(theirs.objective))
    return ours.status == theirs.status and (close or ours.status != "optimal")


def main() -> None:
    parser = argparse.ArgumentParser(description="Time snopt-py beside HiGHS.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--solver")
    parser.add_argument("--option", action="append", default=[])
    parser.add_argument("--limit", type=float, default=60.0)
    parser.add_argument("--repeat", type=int, default=1, help="keep the fastest of this many runs")
    arguments = parser.parse_args()
    paths = [path for path in sorted(arguments.folder.iterdir()) if {".mps", ".qps"} & set(path.suffixes)]
    if not paths:
        parser.error(f"{arguments.folder} holds no .mps or .qps file")

    warnings.simplefilter("ignore", snopt_py.InputWarning)
    print(f"{'problem':24}{'status':>12}{'objective':>18}{'snopt-py':>10}{'HiGHS':>10}")
    pairs = []
    for path in paths:
        problem = snopt_py.read(path)
        ours, theirs = (
            min((timer(problem, arguments) for _ in range(arguments.repeat)), key=lambda run: run.seconds)
            for timer in (time_ours, time_highs)
        )
        pairs.append((ours, theirs))
        remark = "" if agree(ours, theirs) else f"  HiGHS: {theirs.status} {theirs.objective:.9g}"
        times = f"{ours.seconds:10.3f}{theirs.seconds:10.3f}"
        print(f"{path.name:24}{ours.status:>12}{ours.objective:18.9g}{times}{remark}", flush=True)

    ratio = statistics.geometric_mean(
        (ours.seconds + SHIFT) / (theirs.seconds + SHIFT) for ours, theirs in pairs
    )
    totals = [sum(run.seconds for run in runs) for runs in zip(*pairs, strict=True)]
    print(f"\n{sum(agree(*pair) for pair in pairs)} of {len(pairs)} agree; time ratio {ratio:.2f}", end=" ")
    print(f"({totals[0]:.1f} s against {totals[1]:.1f} s)")


if __name__ == "__main__":
    main()
