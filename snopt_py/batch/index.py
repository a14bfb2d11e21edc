"""batch.jsonl, which says what became of every input."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import Self

from snopt_py.batch.jobs import Job, Report
from snopt_py.formats.text import replace_file
from snopt_py.runs.exit_statuses import INTERRUPTED

NAME = "batch.jsonl"
FORMAT = 1
_NOT_RUN = Report(INTERRUPTED, mishap="not run")


class Index:
    """A job adds its line as it ends, in case the batch is killed. The close puts the lines in order."""

    def __init__(self, path: Path | None, names: Sequence[str], jobs: Sequence[Job]) -> None:
        """Several of the names may lead to one job. Without a path, nothing is written."""
        by_file = {Path(job.problem).resolve(): job for job in jobs}
        self.path, self.jobs = path, [(name, by_file[Path(name).resolve()]) for name in names]
        self.reports: dict[Job, Report] = {}

    def __enter__(self) -> Self:
        if self.path:
            replace_file(self.path, "")
        return self

    def add(self, job: Job, report: Report) -> None:
        self.reports[job] = report
        if self.path:
            with self.path.open("a") as stream:
                stream.write(_line(job.problem, report))

    def __exit__(self, kind: type | None, error: BaseException | None, _: TracebackType | None) -> None:
        lines = (_line(name, self.report_of(job)) for name, job in self.jobs)
        if self.path:
            with suppress(*[OSError] * bool(error)):  # The first failure is the one to report.
                replace_file(self.path, "".join(lines))

    def report_of(self, job: Job) -> Report:
        return self.reports.get(job, _NOT_RUN)


def _line(name: str, report: Report) -> str:
    seconds = {part: sum(result["seconds"][part] for result in report.results) for part in ("read", "solve")}
    entry = {
        "format": FORMAT,
        "file": name,
        "exit_status": report.status,
        "status": report.verdict(),
        "error": report.error(),
        "skipped": report.was_skipped,
        "seconds": seconds | {"total": report.seconds},
        "outputs": report.outputs,
    }
    return json.dumps(entry) + "\n"
