"""One problem of a batch: what to run, and what came of it."""

import re
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

from snopt_py.formats.text import stem, without_compression
from snopt_py.runs.exit_statuses import EXIT_STATUSES, FAILURE


@dataclass(frozen=True)
class Job:
    """The single-problem command, with `stem` in front of the name of every file that it writes."""

    problem: str
    stem: str
    folder: Path
    specs: str | None
    functions: Path | None
    flags: tuple[str, ...]
    timeout: float | None

    def command(self) -> list[str]:
        files = {"--specs": self.specs, "--functions": self.functions, "--output-dir": self.folder}
        problem = f"./{self.problem}" if self.problem.startswith("-") else self.problem
        return [*(f"{flag}={path}" for flag, path in files.items() if path), *self.flags, problem]


@dataclass
class Report:
    status: int  # the exit status that the command would have had
    results: list[dict[str, Any]] = field(default_factory=list)  # as in the JSON file, one for each run
    messages: str = ""  # all that it wrote to standard output and error
    mishap: str = ""  # a word or two for why it did not finish
    seconds: float = 0.0
    was_skipped: bool = False
    was_killed: bool = False  # Its process ended without a reply, and the last of the messages says how.
    outputs: list[str] = field(default_factory=list)  # the files that it wrote

    def verdict(self) -> str | None:
        """The status that goes with the exit status, or None if there is an error in its place."""
        if self.mishap:
            return {"timed out": "limit", "interrupted": "interrupted"}.get(self.mishap)
        statuses: list[str] = [result["status"] for result in self.results]
        failures = [status for status in statuses if EXIT_STATUSES.get(status, FAILURE)]
        return next(iter(failures or statuses[-1:] * (not self.status)), None)

    def error(self) -> str | None:
        if self.verdict():
            return None
        causes = re.findall("(?m)^pysnopt: error: (.*)", self.messages) or self.messages.splitlines()[-1:]
        return "\n".join(causes) or self.mishap or "failed"


def make_jobs(arguments: Namespace, timeout: float | None) -> list[Job]:
    """A file that is named twice is solved once."""
    names = list({Path(name).resolve(): name for name in arguments.problems}.values())
    flags = [f"--option={line}" for line in arguments.option]
    flags += [f"--solver={arguments.solver}"] * bool(arguments.solver)
    flags += ["--ignore-unknown-options"] * arguments.ignore_unknown_options
    shared = arguments.output_dir, arguments.specs, arguments.functions, tuple(flags), timeout
    return [Job(name, each, *shared) for name, each in zip(names, distinct_stems(names), strict=True)]


def distinct_stems(names: Sequence[str]) -> list[str]:
    """Equal stems get the file's suffix, then its folder, then a hash of its path. Order plays no part."""
    paths = [Path(name).absolute() for name in names]
    stems = [stem(path) for path in paths]
    additions: Sequence[Callable[[Path], str]] = (
        lambda path: without_compression(path).suffix[1:],
        lambda path: path.resolve().parent.name,
        lambda path: sha256(bytes(path.resolve())).hexdigest()[:8],
    )
    for number, addition in enumerate(additions, 1):
        before = Counter(each.casefold() for each in stems)
        longer = [f"{each}-{addition(path)}" for each, path in zip(stems, paths, strict=True)]
        after = Counter(each.casefold() for each in longer)
        for k, each in enumerate(stems):
            clashes = before[each.casefold()]
            if clashes > 1 and (after[longer[k].casefold()] < clashes or number == len(additions)):
                stems[k] = longer[k]
    return stems
