"""The basis files of one run: the one that it starts from, and those that it saves."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from snopt_py.formats.basis.dump import read_load, write_dump
from snopt_py.formats.basis.map import read_basis_map, write_basis_map
from snopt_py.formats.basis.punch import read_insert, write_punch
from snopt_py.formats.text import read_text
from snopt_py.model.problem import Problem
from snopt_py.model.records import Checkpoint
from snopt_py.model.start import Start
from snopt_py.options.sparse import SparseOptions
from snopt_py.runs.files import Files


class _Source(NamedTuple):
    kind: str
    option: int | str
    read: Callable[[str, str, Problem], Start]
    successors: tuple[str, ...]  # the outputs that may replace it, being later versions of it


class BasisFiles:
    def __init__(self, problem: Problem, options: SparseOptions, files: Files) -> None:
        self.problem = problem
        self.files = files
        sources = (
            _Source("OLD BASIS", options.old_basis_file, read_basis_map, ("NEW BASIS", "BACKUP BASIS")),
            _Source("INSERT", options.insert_file, read_insert, ("PUNCH",)),
            _Source("LOAD", options.load_file, read_load, ("DUMP",)),
        )
        self.source = next((source for source in sources if source.option), None)
        self.text = read_text(files.input(self.source.option)) if self.source else ""
        if self.source:
            files.protect(
                files.input(self.source.option), [f"{kind} file" for kind in self.source.successors]
            )
        backup = options.backup_basis_file if options.new_basis_file else 0
        wanted = {"NEW BASIS": options.new_basis_file, "BACKUP BASIS": backup}
        wanted |= {"PUNCH": options.punch_file, "DUMP": options.dump_file}
        self.targets = {
            kind: (value, path) for kind, value in wanted.items() if (path := files.output(value))
        }

    def paths(self) -> dict[str, Path]:
        return {f"{kind} file": path for kind, (_, path) in self.targets.items()}

    def load(self) -> Start | None:
        return self.source and self.source.read(
            self.text, str(self.files.input(self.source.option)), self.problem
        )

    def save_periodically(self, point: Checkpoint) -> None:
        text = write_basis_map(self.problem, point, "Proceeding")
        for kind in "NEW BASIS", "BACKUP BASIS":
            if kind in self.targets:
                self.files.save(self.targets[kind][1], text)

    def save_finally(self, point: Checkpoint, status: str) -> list[tuple[str, int | str]]:
        """Return the kind of each file saved, with its option's value."""
        writers: dict[str, Callable[[], str]] = {
            "NEW BASIS": lambda: write_basis_map(self.problem, point, status),
            "PUNCH": lambda: write_punch(self.problem, point.start),
            "DUMP": lambda: write_dump(self.problem, point.start),
        }
        kinds = [kind for kind in writers if kind in self.targets]
        for kind in kinds:
            self.files.save(self.targets[kind][1], writers[kind]())
        return [(kind, self.targets[kind][0]) for kind in kinds]
