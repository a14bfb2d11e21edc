"""Run snopt-py and a peer on folders of problems, recheck every answer, and draw performance profiles.

The peer is HiGHS for an LP, PIQP for a QP, and Ipopt for a .nl file. Each folder's runs go to a table
named after it. Give such tables in place of folders to see their summary and their picture again.
The exit status is 1 if the recheck rejects an answer of snopt-py, and 2 for bad input.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import bz2
import gzip
import lzma
import sys
from collections.abc import Iterator
from pathlib import Path

from comparison import profile, results, solvers
from comparison.model import Answer
from comparison.mps_model import MpsModel, read_mps
from comparison.nl_model import NlModel, read_nl
from comparison.recheck import Check, judge
from comparison.results import Comparison, Run

READERS = {".mps": read_mps, ".qps": read_mps, ".nl": read_nl}
DECOMPRESSORS = {".gz": gzip.decompress, ".bz2": bz2.decompress, ".xz": lzma.decompress}
ORIGINALS = Path(__file__).with_name("original_evaluations.tsv")


def parse_arguments(words: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("sets", nargs="+", type=Path, metavar="FOLDER", help="holds MPS, QPS or .nl files; or a .tsv table")
    add(
        "--output-dir", type=Path, default=Path("comparison-results"), help="gets the tables and profiles.png"
    )
    add("--solver", default="snopt", help="which of snopt-py's solvers runs")
    add("--option", action="append", default=[], metavar="LINE", help="a SPECS line for each of its runs")
    add("--limit", type=float, default=60.0, metavar="SECONDS", help="the time for one solve; 60 by default")
    add("--first-derivatives", action="store_true", help="both sides use limited-memory Hessians")
    add("--no-peer", action="store_true", help="run snopt-py alone")
    add("--only", type=lambda names: names.split(","), metavar="NAME,...", help="run these problems alone")
    add("--max-size", type=int, metavar="N", help="skip the problems with more than N rows and columns")
    arguments = parser.parse_args(words)
    for path in arguments.sets:
        if not (
            problems_in(path, arguments.only) if path.is_dir() else path.is_file() and path.suffix == ".tsv"
        ):
            parser.error(f"{path} is neither a .tsv table nor a folder with problems to run")
    return arguments


def without_compression(path: Path) -> Path:
    name = Path(path.stem if path.suffix in DECOMPRESSORS else path.name)
    return name.with_suffix(name.suffix.lower())


def problems_in(folder: Path, only: list[str] | None) -> dict[str, Path]:
    """A problem is named without its suffixes, unless another file would then have the same name."""
    paths = [path for path in sorted(folder.iterdir()) if without_compression(path).suffix in READERS]
    stems = [without_compression(path).stem for path in paths]
    chosen = ((stem, path) for stem, path in zip(stems, paths, strict=True) if not only or stem in only)
    return {stem if stems.count(stem) == 1 else path.name: path for stem, path in chosen}


def load(path: Path) -> MpsModel | NlModel:
    content = DECOMPRESSORS.get(path.suffix, bytes)(path.read_bytes())
    return READERS[without_compression(path).suffix](content)


def as_run(problem: str, solver: str, sense: float, answer: Answer, check: Check) -> Run:
    figures = sense * answer.objective, answer.seconds, answer.evaluations, check.violation, check.gap
    return Run(problem, solver, answer.status, check.verdict, *figures)


def run_problem(
    name: str, path: Path, model: MpsModel | NlModel, arguments: argparse.Namespace
) -> Iterator[Run]:
    options = ["Hessian limited memory"] * arguments.first_derivatives + arguments.option
    answers = [solvers.run_ours(path, model, arguments.solver, options, arguments.limit)]
    peer, limit = solvers.peer_for(model, not arguments.first_derivatives), arguments.limit
    for method in () if arguments.no_peer else peer.methods:
        answers.append(solvers.run_apart(method, limit))
        if judge(model, answers)[-1].verdict == "solved":
            limit = answers[-1].seconds + 1  # A later method matters only if it is faster.
    ours, *theirs = zip(answers, judge(model, answers), strict=True)
    yield as_run(name, solvers.our_name(arguments.solver), model.sense, *ours)
    if theirs:
        best = min(theirs, key=lambda each: (each[1].verdict != "solved", each[0].seconds))
        yield as_run(name, peer.name, model.sense, *best)


def run_folder(folder: Path, arguments: argparse.Namespace) -> Path:
    """Return the table. It is written after each problem, so an interrupted comparison loses nothing."""
    name = folder.resolve().name + f"-{arguments.solver}" * (arguments.solver != "snopt")
    table, runs = arguments.output_dir / f"{name}{'-first-derivatives' * arguments.first_derivatives}.tsv", []
    results.write_runs(table, runs)
    for problem, path in problems_in(folder, arguments.only).items():
        try:
            model = load(path)
        except (ValueError, LookupError, OSError, EOFError) as error:
            print(f"{path} is left out, because it cannot be rechecked: {error}", file=sys.stderr)
            continue
        if arguments.max_size is None or len(model.lower) + len(model.row_lower) <= arguments.max_size:
            new = list(run_problem(problem, path, model, arguments))
            sides = (f"{run.solver.split()[0]} {run.verdict:8} {run.seconds:8.3f} s" for run in new)
            print(f"{problem:28}", *sides, sep="   ", file=sys.stderr)
            results.write_runs(table, runs := runs + new)
    return table


def main(words: list[str] | None = None) -> int:
    arguments = parse_arguments(words)
    arguments.output_dir.mkdir(parents=True, exist_ok=True)
    tables = [run_folder(path, arguments) if path.is_dir() else path for path in arguments.sets]
    try:
        comparisons = [Comparison.of(table.stem, results.read_runs(table)) for table in tables]
    except ValueError as error:
        print(f"compare.py: error: {error}", file=sys.stderr)
        return 2
    comparisons.sort(key=lambda each: (each.peer, each.name))
    print(results.summary(comparisons, results.read_table(ORIGINALS)), end="")
    if with_peers := [each for each in comparisons if each.theirs]:
        profile.draw(with_peers, arguments.output_dir / "profiles.png")
    return int(any(run.verdict == "rejected" for each in comparisons for run in each.ours.values()))


if __name__ == "__main__":
    sys.setrecursionlimit(100_000)  # An expression in a .nl file may be very deep.
    sys.exit(main())
