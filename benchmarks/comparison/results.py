"""The table of results, which has one line for each run, and the figures that are drawn from it."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

TIME_SHIFT, EVALUATION_SHIFT = 0.01, 10  # These are added before a mean, so that tiny figures count less.
SAME_OBJECTIVE = 1e-6  # relative to 1 + its size

Line = tuple[object, ...]


class Run(NamedTuple):
    """The objective is negated if the problem maximizes, so that a lower one is always better."""

    problem: str
    solver: str
    status: str
    verdict: str
    objective: float
    seconds: float
    evaluations: int
    violation: float
    gap: float

    def cells(self) -> list[str]:
        formats = "", "", "", "", ".10g", ".5f", "", ".0e", ".0e"
        return [
            format(value, spec).replace("nan", "") if spec else str(value)
            for value, spec in zip(self, formats, strict=True)
        ]


class Comparison(NamedTuple):
    """`ours` and `theirs` hold the runs of one set of problems, by the problems' names."""

    name: str
    ours: Mapping[str, Run]
    theirs: Mapping[str, Run]

    @classmethod
    def of(cls, name: str, runs: Sequence[Run]) -> "Comparison":
        ours = {run.problem: run for run in runs if run.solver.startswith("snopt-py")}
        return cls(name, ours, {run.problem: run for run in runs if run is not ours.get(run.problem)})

    @property
    def peer(self) -> str:
        return ", ".join(sorted({run.solver for run in self.theirs.values()}))

    @property
    def solved_by_both(self) -> list[tuple[Run, Run]]:
        pairs = ((self.ours[name], theirs) for name, theirs in self.theirs.items())
        return [pair for pair in pairs if all(run.verdict == "solved" for run in pair)]


def write_runs(path: Path, runs: Iterable[Run]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter="\t", lineterminator="\n").writerows([Run._fields, *map(Run.cells, runs)])


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def read_runs(path: Path) -> list[Run]:
    runs = []
    for number, line in enumerate(read_table(path), start=2):
        try:
            runs.append(Run(*(kind(line[key] or "nan") for key, kind in Run.__annotations__.items())))
        except (KeyError, ValueError):
            raise ValueError(f"{path}, line {number}: this is not the result of a run") from None
    if not runs:
        raise ValueError(f"{path}: no problem was run")
    return runs


def shifted_ratio(pairs: Iterable[tuple[float, float]], shift: float) -> float:
    """This is the ratio of the two sides' shifted geometric means."""
    return geometric_mean((ours + shift) / (theirs + shift) for ours, theirs in pairs)


def summary(comparisons: Sequence[Comparison], originals: Sequence[Mapping[str, str]]) -> str:
    """Return the tables that have something to show, in Markdown.

    `originals` has a line for each problem, with the evaluations of each original solver that solved it.
    """
    with_peers = [each for each in comparisons if each.theirs]
    timed = [each for each in with_peers if each.solved_by_both]
    tables = {
        "Set | Problems | snopt-py solves | Peer | The peer solves": map(_counts, with_peers),
        "Set | Both solve | Time ratio | snopt-py is faster on | Its worst loss": map(_times, timed),
        "Set | Both solve | snopt-py's objective is better on | The peer's is better on": map(
            _objectives, timed
        ),
        "Set | Problems | snopt-py solves": (_counts(each)[:3] for each in comparisons if not each.theirs),
        "Set | Problems compared | Evaluation ratio": filter(
            None, (_evaluations(each, originals) for each in comparisons)
        ),
    }
    return "\n".join(filter(None, (_markdown(head, list(lines)) for head, lines in tables.items())))


def _counts(each: Comparison) -> Line:
    return each.name, len(each.ours), _solved(each.ours), each.peer, _solved(each.theirs)


def _times(each: Comparison) -> Line:
    pairs = each.solved_by_both
    ratio = shifted_ratio(((ours.seconds, theirs.seconds) for ours, theirs in pairs), TIME_SHIFT)
    faster = sum(ours.seconds < theirs.seconds for ours, theirs in pairs)
    return each.name, len(pairs), f"{ratio:.2f}", faster, _worst_loss(pairs)


def _objectives(each: Comparison) -> Line:
    pairs = each.solved_by_both
    excesses = [
        (ours.objective - theirs.objective) / (1 + abs(theirs.objective))
        for ours, theirs in pairs
        if ours.status == "optimal"
    ]
    better, worse = (sum(sign * excess > SAME_OBJECTIVE for excess in excesses) for sign in (-1, 1))
    return each.name, len(pairs), better, worse


def _evaluations(each: Comparison, originals: Sequence[Mapping[str, str]]) -> Line:
    solver = next(iter(each.ours.values())).solver.split()[-1]
    known = {line["problem"]: int(line[solver]) for line in originals if line.get(solver)}
    # snopt-py needs no evaluations for an LP or a convex QP, which would flatter the ratio.
    runs = [run for run in each.ours.values() if run.verdict == "solved" and run.evaluations > 1]
    pairs = [(run.evaluations, known[run.problem]) for run in runs if run.problem in known]
    return (each.name, len(pairs), f"{shifted_ratio(pairs, EVALUATION_SHIFT):.2f}") if pairs else ()


def _solved(runs: Mapping[str, Run]) -> str:
    verdicts = [run.verdict for run in runs.values()]
    rejected = verdicts.count("rejected")
    return f"{verdicts.count('solved')}" + f" ({rejected} rejected)" * (rejected > 0)


def _worst_loss(pairs: Sequence[tuple[Run, Run]]) -> str:
    ours, theirs = max(
        pairs, key=lambda pair: (pair[0].seconds + TIME_SHIFT) / (pair[1].seconds + TIME_SHIFT)
    )
    if ours.seconds <= theirs.seconds:
        return "none"
    return f"{ours.problem}: {ours.seconds:.3f} s against {theirs.seconds:.3f} s"


def _markdown(head: str, lines: Sequence[Line]) -> str:
    body = "".join(f"| {' | '.join(map(str, cells))} |\n" for cells in lines)
    return body and f"| {head} |\n{'|---' * len(lines[0])}|\n{body}"
