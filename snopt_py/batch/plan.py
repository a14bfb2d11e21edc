"""The files that a batch's options make each job read and write."""

from collections.abc import Sequence
from math import inf
from pathlib import Path

from snopt_py.batch.jobs import Job
from snopt_py.formats.problem_file import companion_files
from snopt_py.model.errors import InputError
from snopt_py.options.sparse import SparseOptions
from snopt_py.runs.files import STANDARD_OUTPUT, Files
from snopt_py.runs.outputs import extra_path
from snopt_py.solvers.registry import SOLVERS

_INPUTS = "old_basis_file", "insert_file", "load_file"
_OUTPUTS = "new_basis_file", "backup_basis_file", "punch_file", "dump_file", "solution_file", "conflict_file"
_LOGS = {"print_file": "out", "summary_file": "sum"}
SPARE_SECONDS = 10.0  # allowed for starting, reading and writing, which Time limit does not count


class Plan:
    def __init__(self, blocks: Sequence[SparseOptions]) -> None:
        self.blocks = blocks
        self.extras = [extra for each in blocks if (extra := SOLVERS[each.solver_name].extra_files(each))]

    def timeout(self) -> float | None:
        """Time limit cannot stop a function that never returns, so a job that far outlasts it is ended."""
        total = sum(options.time_limit or inf for options in self.blocks)
        return 2 * total + SPARE_SECONDS if total < inf else None

    def file_names(self) -> list[str]:
        values = *self._values(*_INPUTS, *_OUTPUTS, *_LOGS), *(extra.stem for extra in self.extras)
        return [value for value in values if isinstance(value, str)]

    def basis_inputs(self, job: Job) -> list[Path]:
        files = Files(job.folder, stem=job.stem)
        return [files.input(value) for value in self._values(*_INPUTS)]

    def inputs(self, job: Job) -> list[Path]:
        named = job.problem, job.specs, job.functions
        return [*(Path(path) for path in named if path), *companion_files(job.problem)]

    def outputs(self, job: Job) -> set[Path]:
        files = Files(job.folder, stem=job.stem)
        paths = {files.output(value) for value in self._values(*_OUTPUTS)}
        paths |= {extra_path(extra, extra.solution_suffix, job.stem, files) for extra in self.extras}
        return {path for path in paths if path and path != STANDARD_OUTPUT} | self.logs(job)

    def logs(self, job: Job) -> set[Path]:
        files = Files(job.folder, stem=job.stem)
        named = (
            (value, f"{job.stem}.{suffix}") for name, suffix in _LOGS.items() for value in self._values(name)
        )
        paths = {files.output(value, name) for value, name in named}
        for extra in self.extras:
            paths |= {
                extra_path(extra, each, job.stem, files)
                for each in (extra.print_suffix, extra.summary_suffix)
            }
        return set(filter(None, paths))

    def continues_itself(self) -> bool:
        """Whether each run of the batch starts from the basis that the last one saved."""
        return bool(set(self._values(*_INPUTS)) & set(self._values(*_OUTPUTS)))

    def claim_files(self, jobs: Sequence[Job], json_path: Path | None) -> dict[Path, str]:
        """Return the role of each file, and refuse any clash. A job knows nothing of the others' files."""
        owners = {path.resolve(): "an input" for job in jobs for path in self.inputs(job)}
        claims = [(path, f"an output for {job.problem}") for job in jobs for path in self.outputs(job)]
        claims += [(json_path, "the JSON file")] if json_path else []
        for path, role in claims:
            if owners.setdefault(path.resolve(), role) != role:
                raise InputError(f"{path}: {role} would overwrite {owners[path.resolve()]}")
        return owners

    def _values(self, *names: str) -> list[int | str]:
        return [value for options in self.blocks for name in names if (value := getattr(options, name))]
