"""The record of finished jobs, from which --resume knows what to skip."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from snopt_py.batch.jobs import Job, Report
from snopt_py.batch.plan import Plan
from snopt_py.formats.text import replace_file
from snopt_py.model.escapes import without_controls
from snopt_py.runs.exit_statuses import LIMIT
from snopt_py.version import VERSION

FORMAT = 1  # the version of an entry; one of another version is not recalled
FOLDER = ".pysnopt"


class Ledger:
    """One file for each job. A job is skipped only if its inputs and its outputs are as they were."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.fingerprints: dict[Job, list[str]] = {}
        self.old_stamps: dict[Job, dict[Path, int]] = {}

    def recall(self, job: Job) -> Report | None:
        with suppress(OSError, ValueError, KeyError, TypeError):
            entry = json.loads(_place(job).read_text())
            if (entry["format"], entry["inputs"], entry["outputs"]) == (
                FORMAT,
                self._inputs(job),
                self._outputs(job),
            ):
                results = [dict(json.loads(line)) for line in entry["results"]]
                report = Report(
                    int(entry["status"]), results, seconds=float(entry["seconds"]), was_skipped=True
                )
                names = entry.get("written", entry["outputs"])
                report.outputs = [str(path) for path in self._stamps(job) if path.name in names]
                return report if results else None
        return None

    def begin(self, job: Job) -> None:
        self.fingerprints[job] = self._inputs(job)
        self.old_stamps[job] = self._stamps(job)

    def record(self, job: Job, report: Report) -> None:
        """Note the job's end, and give the report the list of its files."""
        stamps, is_cut_short = self._stamps(job), len(report.results) < len(self.plan.blocks)
        written = {path for path, stamp in stamps.items() if stamp != self.old_stamps[job].get(path)}
        for path in self._logs(job) if is_cut_short else ():
            if path not in written:  # With a stale log or none, `diff` could miss the failure.
                replace_file(path, without_controls(report.messages) or f"{report.mishap}\n")
                written.add(path)
            elif report.was_killed:
                with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
                    log.write(f"\n{without_controls(report.messages.splitlines()[-1])}\n")
        report.outputs = sorted(map(str, written))
        if report.mishap or is_cut_short or (report.status == LIMIT and self.plan.continues_itself()):
            _place(job).unlink(missing_ok=True)
            return
        entry = {"format": FORMAT, "inputs": self.fingerprints[job], "outputs": self._outputs(job)}
        entry |= {
            "status": report.status,
            "seconds": report.seconds,
            "written": [path.name for path in written],
            "results": [json.dumps(result) + "\n" for result in report.results],
        }
        _place(job).parent.mkdir(exist_ok=True)
        replace_file(_place(job), json.dumps(entry))

    def _logs(self, job: Job) -> list[Path]:
        """An input that does not exist, such as a pattern that matched nothing, gets no new files."""
        may_create = Path(job.problem).exists()
        return [
            path
            for path in self.plan.logs(job)
            if (path.is_file() if path.exists() else may_create and path.parent.is_dir())
        ]

    def _stamps(self, job: Job) -> dict[Path, int]:
        return {path: path.stat().st_mtime_ns for path in sorted(self.plan.outputs(job)) if path.is_file()}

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
