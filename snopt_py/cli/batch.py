"""`pysnopt PROBLEM... --jobs N`: each problem with its own files, a progress display and a closing table."""

import json
import os
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from rich import progress

from snopt_py.batch.cluster import ClusterPool
from snopt_py.batch.index import NAME, Index
from snopt_py.batch.jobs import Job, Report, make_jobs
from snopt_py.batch.ledger import Ledger
from snopt_py.batch.plan import Plan
from snopt_py.batch.pools import LocalPool, Pool
from snopt_py.cli.console import Console
from snopt_py.cli.options import read_agenda
from snopt_py.cli.terminal import Cell, show, show_table
from snopt_py.cli.worker import run_in_batch
from snopt_py.model.errors import InputError
from snopt_py.model.escapes import visible
from snopt_py.runs.exit_statuses import INTERRUPTED
from snopt_py.runs.files import STANDARD_OUTPUT, Files

_HEADING = "problem", "status", "info", "objective", "iterations", "seconds"


def run(arguments: Namespace, console: Console) -> int:
    """Return the first exit status that is not 0, in the order of the arguments."""
    plan = Plan([options for _, options in read_agenda(arguments).runs])
    jobs = make_jobs(arguments, arguments.timeout or plan.timeout())
    roles = _check_files(arguments, plan, jobs)
    index = Index(_index_path(arguments.output_dir, roles, console), arguments.problems, jobs)
    size = arguments.jobs if arguments.jobs != 0 else os.cpu_count()
    pool: Pool = (
        ClusterPool(run_in_batch, arguments.scheduler, size, plan, console.show_warning)
        if arguments.scheduler
        else LocalPool(run_in_batch, size or 1)
    )
    arguments.output_dir.mkdir(parents=True, exist_ok=True)

    is_silent = arguments.quiet or arguments.json == STANDARD_OUTPUT
    with (
        index,
        _json_stream(arguments.json) as write,
        _display(len(jobs), is_silent) as announce,
        console.running(),
    ):
        for job, report in _finish(jobs, pool, Ledger(plan), arguments.resume, console):
            write("".join(json.dumps(result | {"file": job.problem}) + "\n" for result in report.results))
            index.add(job, report)
            for line in report.messages.splitlines():
                print(visible(line), file=sys.stderr)
            announce(job, report)
    reports = {job: index.report_of(job) for job in jobs}
    if not is_silent:
        _show_closing_table(reports)
    failures = (report.status for report in reports.values() if report.status)
    return INTERRUPTED if console.stop.is_set() else next(failures, 0)


def _check_files(arguments: Namespace, plan: Plan, jobs: Sequence[Job]) -> dict[Path, str]:
    if arguments.output_dir.exists() and not arguments.output_dir.is_dir():
        raise InputError(f"{arguments.output_dir}: --output-dir must be a folder")
    for path in filter(None, [arguments.specs, arguments.functions]):
        if not Path(path).is_file():
            raise InputError(f"{path}: a batch needs this to be a file, which each job can read")
    Files(arguments.output_dir).claim({"JSON file": arguments.json})
    return plan.claim_files(jobs, arguments.json)


def _index_path(folder: Path, roles: dict[Path, str], console: Console) -> Path | None:
    """A command that uses this name for a file of its own keeps it."""
    path = folder / NAME
    if role := "a folder" if path.is_dir() else roles.get(path.resolve()):
        console.show_warning(f"{path} is {role}, so the list of the batch's inputs is not written")
    return None if role else path


def _finish(
    jobs: Sequence[Job], pool: Pool, ledger: Ledger, resume: bool, console: Console
) -> Iterator[tuple[Job, Report]]:
    """The largest files go first, so that the batch does not end by waiting for one of them."""
    waiting = []
    for job in jobs:
        if resume and (report := ledger.recall(job)):
            yield job, report
        else:
            ledger.begin(job)
            waiting.append(job)
    waiting.sort(key=lambda job: -Path(job.problem).stat().st_size if Path(job.problem).is_file() else 0)
    for job, report in pool.run(waiting, console.stop):
        ledger.record(job, report)
        yield job, report


@contextmanager
def _json_stream(path: Path | None) -> Iterator[Callable[[str], object]]:
    if path is None:
        yield lambda text: None
    elif path == STANDARD_OUTPUT:
        yield partial(Files(Path()).save, path)
    else:
        with path.open("wb", buffering=0) as stream:
            yield lambda text: stream.write(text.encode())


@contextmanager
def _display(total: int, is_silent: bool) -> Iterator[Callable[[Job, Report], None]]:
    """A bar on a terminal, and a line for each job elsewhere."""
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    has_bar = not is_silent and sys.stdout.isatty()
    bar = progress.Progress(
        *columns, progress.TextColumn("{task.description}", markup=False), transient=True, disable=not has_bar
    )
    task = bar.add_task("", total=total)

    def announce(job: Job, report: Report) -> None:
        text = f"{visible(job.stem)}: {_verdict(report)}" + " (skipped)" * report.was_skipped
        text += " (timed out)" * (report.mishap == "timed out")
        bar.update(task, advance=1, description=text)
        if not (has_bar or is_silent):
            show(f"[{bar.tasks[0].completed:.0f}/{total}] {text}")

    if has_bar:
        with bar:
            yield announce
    else:
        yield announce


def _verdict(report: Report) -> str:
    if report.mishap:
        return report.verdict() or report.mishap
    return ", ".join(result["status"] for result in report.results) or "failed"


def _show_closing_table(reports: dict[Job, Report]) -> None:
    rows: list[list[Cell]] = []
    for job, report in reports.items():
        results = report.results
        for result in results:
            objective = "" if result["objective"] is None else f"{result['objective']:.10g}"
            status = result["status"], "green" if result["status"] in ("optimal", "feasible") else "yellow"
            rows.append(
                [
                    job.stem,
                    status,
                    str(result["info"]),
                    objective,
                    str(result["iterations"]),
                    f"{result['seconds']['solve']:.2f}",
                ]
            )
        if report.mishap and results and results[-1]["status"] == report.verdict():
            rows[-1][1] = _verdict(report), "red"
        elif report.mishap or not results:
            rows.append([job.stem, (_verdict(report), "red"), "", "", "", ""])
    tally = Counter(row[1][0] for row in rows)
    skipped = sum(report.was_skipped for report in reports.values())
    show()
    show_table([[(label, "bold") for label in _HEADING], *rows], "<<>>>>")
    show()
    show(
        ", ".join(f"{count} {status}" for status, count in tally.most_common()),
        f"; {skipped} skipped as finished before" * bool(skipped),
    )
