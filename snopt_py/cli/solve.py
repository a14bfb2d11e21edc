"""`pysnopt PROBLEM...`: every block of the SPECS file, on every problem."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from io import BytesIO
from itertools import islice
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from snopt_py.cli.allocator import collect_seldom, keep_freed_memory
from snopt_py.cli.console import Console
from snopt_py.cli.functions import load_functions, show_failure
from snopt_py.cli.json_output import reserved_output
from snopt_py.cli.options import read_agenda
from snopt_py.cli.status import StatusLine
from snopt_py.formats.content import read_bytes
from snopt_py.formats.json_result import json_line
from snopt_py.formats.mps.deck import Source
from snopt_py.formats.problem_file import companion_files, read_problem
from snopt_py.formats.text import as_utf8, stem
from snopt_py.model.errors import InputError
from snopt_py.model.result import Result
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block
from snopt_py.runs.exit_statuses import BAD_INPUT, EXIT_STATUSES, FAILURE, INTERRUPTED
from snopt_py.runs.files import STANDARD_OUTPUT, Files
from snopt_py.runs.request import Previous, Request
from snopt_py.runs.run import Run


class _Text(NamedTuple):
    content: bytes
    source: Source
    seconds: float


def solve_all(arguments: Namespace, console: Console, batch_stem: str = "") -> int:
    """Return the first exit status that is not 0. A problem that cannot be read does not stop the others."""
    names = *arguments.problems, arguments.specs, arguments.functions
    inputs = [Path("/dev/stdin" if name == "-" else name) for name in names if name]
    inputs += [path for name in arguments.problems for path in companion_files(name)]
    if arguments.output_dir.exists() and not arguments.output_dir.is_dir():
        raise InputError(f"{arguments.output_dir}: --output-dir must be a folder")
    keep_freed_memory()
    collect_seldom()
    statuses = []
    with Files(arguments.output_dir, inputs, batch_stem) as files:
        command = _Command(arguments, console, files)
        for name in arguments.problems or [None]:
            try:
                for status in command.solve(name):
                    statuses.append(status)
                    if console.stop.is_set():
                        return INTERRUPTED
            except InputError as error:
                console.error(str(error))
                statuses.append(BAD_INPUT)
    return next(filter(None, statuses), 0)


class _Command:
    def __init__(self, arguments: Namespace, console: Console, files: Files) -> None:
        self.arguments = arguments
        self.console = console
        self.files = files
        self.print_json: Callable[[str], None] | None = None
        if arguments.json == STANDARD_OUTPUT:
            self.print_json = files.enter_context(reserved_output(bool(arguments.functions)))
        self.agenda = read_agenda(arguments)
        self.routines = arguments.functions and load_functions(arguments.functions, console)
        self.json_lines: list[str] = []
        for block, options in self.agenda.runs:
            if options.mps_file:
                files.protect(files.input(options.mps_file))
            if arguments.problems and (block.data or options.mps_file):
                ignored = "the MPS data after End are" if block.data else "the MPS file option is"
                console.show_warning(f"{ignored} ignored, because the command names a problem")
        self.option_warnings = list(console.warnings)

    def solve(self, name: str | None) -> Iterator[int]:
        """Give the exit status of each run."""
        text, result = _load(name) if name is not None else None, None
        for number, (block, options) in enumerate(self.agenda.runs, 1):
            if name is None:
                text = self._load_from_specs(block, options) or text
            if text is None:
                raise InputError("there is no problem: name a file, put MPS data after End, or set MPS file")
            run = Run(self._request(text, block, options, result), self.files)
            if number == len(self.agenda.runs):
                text = None  # The solver may need its memory.
            with self.console.running():
                try:
                    result = run.execute()
                finally:
                    if isinstance(run.request.observer, StatusLine):
                        run.request.observer.erase()
                if isinstance(run.failure, InputError):
                    raise run.failure
                self._record(result)
            show_failure(run.failure, self.console)
            yield FAILURE if run.failure else EXIT_STATUSES.get(result.status, FAILURE)

    def _load_from_specs(self, block: Block, options: SparseOptions) -> _Text | None:
        if block.data:
            return _Text(block.data.text.encode(), Source(self.arguments.specs, block.data.lines_before), 0.0)
        return _load(str(self.files.input(options.mps_file))) if options.mps_file else None

    def _request(self, text: _Text, block: Block, options: SparseOptions, previous: Result | None) -> Request:
        self.console.warnings.clear()
        began = perf_counter()
        problem = read_problem(text.content, text.source, options, self.routines)
        name = self.files.stem or ("stdin" if text.source.name == "-" else stem(text.source.name))
        limit = options.list_limit if problem._origin.format == "MPS" else 0
        listed = islice(BytesIO(as_utf8(text.content, name)), limit) if limit else []
        summary_path = self._log_path(self.arguments.summary_file, options.summary_file, f"{name}.sum")
        if self.print_json and summary_path == STANDARD_OUTPUT and self.arguments.summary_file is None:
            summary_path = None
        print_path = self._log_path(self.arguments.print_file, options.print_file, f"{name}.out")
        screen_is_free = STANDARD_OUTPUT not in (print_path, summary_path) and not self.arguments.quiet
        return Request(
            problem=problem,
            options=options,
            print_path=print_path,
            observer=StatusLine(name) if screen_is_free and sys.stderr.isatty() else None,
            summary_path=summary_path,
            json_path=self.arguments.json,
            previous=Previous.of(previous) if previous and options.start != "Cold" else None,
            source=text.source.name,
            stem="" if self.arguments.quiet else name,
            stop=self.console.stop,
            deadline=self.console.deadline,
            block=block if self.arguments.specs else None,
            overrides=self.agenda.overrides,
            read_seconds=text.seconds + perf_counter() - began,
            mps_lines=[line.decode().removesuffix("\n") for line in listed],
            warnings=self.option_warnings + self.console.warnings,
        )

    def _log_path(self, flag: Path | None, option: int | str, name_for_units: str) -> Path | None:
        if flag is not None:
            return flag
        return (
            None
            if self.arguments.quiet and isinstance(option, int)
            else self.files.output(option, name_for_units)
        )

    def _record(self, result: Result) -> None:
        if self.print_json:
            self.print_json(json_line(result))
        elif self.arguments.json:
            self.json_lines.append(json_line(result))
            self.files.save(self.arguments.json, "".join(self.json_lines))


def _load(name: str) -> _Text:
    began = perf_counter()
    content = read_bytes(name)
    return _Text(content, Source(name), perf_counter() - began)
