"""Where one run writes its logs, its solution and any conflict."""

from pathlib import Path

from snopt_py.options.sparse import SparseOptions
from snopt_py.runs.files import Files, same_file
from snopt_py.runs.request import Request
from snopt_py.solvers.spec import ExtraFiles


class Outputs:
    """The constructor claims the paths, so that a clash is refused before anything is written."""

    def __init__(
        self, request: Request, options: SparseOptions, extra: ExtraFiles | None, files: Files
    ) -> None:
        print_path, summary_path = request.print_path, request.summary_path
        if print_path and summary_path and same_file(print_path, summary_path):
            summary_path = None  # the PRINT file holds all that the SUMMARY file would
        self.print_paths, self.summary_paths = [print_path], [summary_path]
        self.solution_in_print = bool(print_path and options.solution_file == options.print_file != 0)
        self.solution_path = None if self.solution_in_print else files.output(options.solution_file)
        if extra and (extra.stem or request.stem):
            self._add(extra, request.stem, files)
        files.claim({"PRINT file": print_path, "SUMMARY file": summary_path, "JSON file": request.json_path})
        self.conflict_path = files.output(options.conflict_file) if options.finds_conflict else None
        files.claim(
            {"SOLUTION file": self.solution_path, "CONFLICT file": self.conflict_path}, request.source
        )

    def _add(self, extra: ExtraFiles, problem_stem: str, files: Files) -> None:
        logs = [*filter(None, self.print_paths + self.summary_paths)]

        def path_for(suffix: str) -> Path | None:
            """A file that is one of the logs already is not written twice."""
            path = extra_path(extra, suffix, problem_stem, files)
            return path if path and not any(same_file(log, path) for log in logs) else None

        for paths, suffix in (
            (self.print_paths, extra.print_suffix),
            (self.summary_paths, extra.summary_suffix),
        ):
            paths.append(path_for(suffix))
            files.claim({f"{suffix} file": paths[-1]})
        self.solution_path = path_for(extra.solution_suffix) or self.solution_path


def extra_path(extra: ExtraFiles, suffix: str, problem_stem: str, files: Files) -> Path | None:
    return files.output(extra.stem + suffix) if extra.stem else files.folder / (problem_stem + suffix)
