"""The record of finished jobs, from which --resume knows what to skip."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from snopt_py.batch.jobs import Job, Report
from snopt_py.batch.plan import Plan
from snopt_py.formats.text import replace_file
from snopt_py.runs.exit_statuses import LIMIT
from snopt_py.version import VERSION

FORMAT = 1  # the version of an entry; one of another version is not recalled
FOLDER = ".pysnopt"


class Ledger:
    """One file for each job. A job is skipped only if its inputs and its outputs are as they were."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.fingerprints: dict[Job, list[str]] = {}
        self.old_logs: dict[Job, dict[Path, int]] = {}

    def recall(self, job: Job) -> Report | None:
        with suppress(OSError, ValueError, KeyError, TypeError):
            entry = json.loads(_place(job).read_text())
            if (entry["format"], entry["inputs"], entry["outputs"]) == (
                FORMAT,
                self._inputs(job),
                self._outputs(job),
            ):
                report = Report(
                    int(entry["status"]), entry["results"], seconds=float(entry["seconds"]), was_skipped=True
                )
                return report if report.results() else None
        return None

    def begin(self, job: Job) -> None:
        self.fingerprints[job] = self._inputs(job)
        self.old_logs[job] = {path: path.stat().st_mtime_ns for path in self.plan.logs(job) if path.is_file()}

    def record(self, job: Job, report: Report) -> None:
        is_cut_short = len(report.json_lines) < len(self.plan.blocks)
        for path, written in self.old_logs[job].items() if is_cut_short else ():
            if path.is_file() and path.stat().st_mtime_ns == written:  # a stale log must not pass for new
                replace_file(path, report.messages or f"{report.mishap}\n")
        if report.mishap or is_cut_short or (report.status == LIMIT and self.plan.continues_itself()):
            _place(job).unlink(missing_ok=True)
            return
        entry = {"format": FORMAT, "inputs": self.fingerprints[job], "outputs": self._outputs(job)}
        entry |= {"status": report.status, "seconds": report.seconds, "results": report.json_lines}
        _place(job).parent.mkdir(exist_ok=True)
        replace_file(_place(job), json.dumps(entry))

    def _inputs(self, job: Job) -> list[str]:
        """A basis file that the job itself writes counts among its outputs."""
        written = {path.name for path in self.plan.outputs(job)}
        bases = [
            path
            for path in self.plan.basis_inputs(job)
            if not {path.name, f"{job.stem}.{path.name}"} & written
        ]
        return [VERSION, *job.flags, *map(_digest, self.plan.inputs(job) + bases)]

    def _outputs(self, job: Job) -> dict[str, str]:
        return {path.name: _digest(path) for path in self.plan.outputs(job)}


def _place(job: Job) -> Path:
    return job.folder / FOLDER / f"{job.stem}.json"


def _digest(path: Path) -> str:
    if path.is_file():
        with suppress(OSError), path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    return "absent"
