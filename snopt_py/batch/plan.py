"""The files that a batch's options make each job read and write."""

from collections.abc import Sequence
from math import inf
from pathlib import Path

from snopt_py.batch.jobs import Job
from snopt_py.formats.problem_file import companion_files
from snopt_py.model.errors import InputError
from snopt_py.options.sparse import SparseOptions
from snopt_py.runs.files import STANDARD_OUTPUT, Files

_INPUTS = "old_basis_file", "insert_file", "load_file"
_OUTPUTS = "new_basis_file", "backup_basis_file", "punch_file", "dump_file", "solution_file"
_LOGS = {"print_file": "out", "summary_file": "sum"}
SPARE_SECONDS = 10.0  # allowed for starting, reading and writing, which Time limit does not count


class Plan:
    def __init__(self, blocks: Sequence[SparseOptions]) -> None:
        self.blocks = blocks

    def timeout(self) -> float | None:
        """Time limit cannot stop a function that never returns, so a job that far outlasts it is ended."""
        total = sum(options.time_limit or inf for options in self.blocks)
        return 2 * total + SPARE_SECONDS if total < inf else None

    def file_names(self) -> list[str]:
        return [value for value in self._values(*_INPUTS, *_OUTPUTS, *_LOGS) if isinstance(value, str)]

    def basis_inputs(self, job: Job) -> list[Path]:
        files = Files(job.folder, stem=job.stem)
        return [files.input(value) for value in self._values(*_INPUTS)]

    def inputs(self, job: Job) -> list[Path]:
        named = job.problem, job.specs, job.functions
        return [*(Path(path) for path in named if path), *companion_files(job.problem)]

    def outputs(self, job: Job) -> set[Path]:
        files = Files(job.folder, stem=job.stem)
        paths = {files.output(value) for value in self._values(*_OUTPUTS)}
        return {path for path in paths if path and path != STANDARD_OUTPUT} | self.logs(job)

    def logs(self, job: Job) -> set[Path]:
        files = Files(job.folder, stem=job.stem)
        named = (
            (value, f"{job.stem}.{suffix}") for name, suffix in _LOGS.items() for value in self._values(name)
        )
        return {path for value, name in named if (path := files.output(value, name))}

    def continues_itself(self) -> bool:
        """Whether each run of the batch starts from the basis that the last one saved."""
        return bool(set(self._values(*_INPUTS)) & set(self._values(*_OUTPUTS)))

    def refuse_clashes(self, jobs: Sequence[Job], json_path: Path | None) -> None:
        """Each job guards its own files, but knows nothing of the others'."""
        owners = {path.resolve(): "an input" for job in jobs for path in self.inputs(job)}
        claims = [(path, f"an output for {job.problem}") for job in jobs for path in self.outputs(job)]
        claims += [(json_path, "the JSON file")] if json_path else []
        for path, role in claims:
            if owners.setdefault(path.resolve(), role) != role:
                raise InputError(f"{path}: {role} would overwrite {owners[path.resolve()]}")

    def _values(self, *names: str) -> list[int | str]:
        return [value for options in self.blocks for name in names if (value := getattr(options, name))]
