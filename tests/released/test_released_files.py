"""What a release wrote opens, whole, in every later one, and what reads such a file can read today's."""

import json
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from release_record import RELEASES, pysnopt, run_on_inputs
from stored import each_file, meaning_of, nearly

import snopt_py

READ_BY = {".basis": "Old basis file", ".punch": "Insert file", ".dump": "Load file"}
PRINT_FILES, SUMMARY_FILES = (".out", ".output"), (".sum", ".summary")
ANY_PATH = "--drift", "100", "--rtol", "1e-4", "--atol", "1e-4"


def result_in(folder):
    return json.loads((folder / "result.json").read_text())


def restart(release, line, saved, *more):
    shutil.copyfile(saved, "start")
    options = shlex.join(["--option", f"{READ_BY[saved.suffix]} start", *more])
    run_on_inputs(release, f"{line} {options}")
    return result_in(Path())


@pytest.mark.parametrize("solver", ["snopt", "minos"])
@each_file(*READ_BY)
def test_a_basis_file_restores_the_point_that_it_was_saved_at(release, line, folder, file, solver):
    old = result_in(folder)
    limit = "Major iterations 0" if old["major_iterations"] else "Iterations 0"
    new = restart(release, line, folder / file, "--solver", solver, "--option", limit)
    assert new["x"] == pytest.approx(old["x"], rel=1e-7, abs=1e-9)


@each_file(*READ_BY)
def test_a_restart_goes_on_to_the_solution(release, line, folder, file):
    old = result_in(folder)
    new = restart(release, line, folder / file, "--option", "Iterations 1000")
    assert new["status"] == "optimal"
    if old["status"] == "optimal":
        assert new["objective"] == pytest.approx(old["objective"], rel=1e-6)
        assert new["major_iterations"] <= old["major_iterations"] // 2
        assert new["iterations"] <= (old["iterations"] // 2 if old["major_iterations"] else 0)


@each_file(".solution")
def test_a_solution_file_has_its_records_and_fields_where_they_were(release, line, folder, file):
    def fields(path):
        """Each record's items by the column where they end, but for the iteration count and the keys."""
        incidental = r"(?<=Iteration) +\d+|(?<= )[ADIN](?= +[A-Z]{2,3} )"
        text = re.sub(incidental, lambda found: " " * len(found[0]), path.read_text())
        return [
            {item.end(): meaning_of(item[0])[0] for item in re.finditer(r"\S+", record)}
            for record in text.splitlines()
        ]

    run_on_inputs(release, line)
    old, new = fields(folder / file), fields(Path(file))
    assert len(new) == len(old)
    if result_in(folder)["status"] == "optimal":
        # The objective row, which is the first, had the multiplier 0 in place of the originals' -1.
        old[14] |= {104: -1.0} if (old[14].get(72), old[14].get(88)) == (-1e20, 1e20) else {}
        assert new == [{end: nearly(item) for end, item in record.items()} for record in old]


@each_file(".sol")
def test_an_ampl_solution_says_what_it_did(release, line, folder, file):
    run_on_inputs(release, line)
    old, new = (meaning_of(path.read_text().partition("Options")[2]) for path in (folder / file, Path(file)))
    end = old.index("suffix")
    assert new[:end] == list(map(nearly, old[:end]))
    assert {item for item in old if isinstance(item, str)} <= set(new)


@each_file(*PRINT_FILES, *SUMMARY_FILES)
def test_a_stored_log_agrees_with_that_of_the_same_command_today(release, line, folder, file):
    assert pysnopt("diff", folder / file, folder / file, "--strict", "--drift", "0")[0] == 0
    run_on_inputs(release, line)
    if result_in(folder)["status"] == "optimal":
        status, differences = pysnopt("diff", folder / file, file, *ANY_PATH)
        assert status == 0, differences


@each_file("run.out", "run.output")
def test_diff_reads_every_entry_of_a_stored_listing(release, line, folder, file):
    """It must notice a change in the value of any one column or row."""
    old, lines = result_in(folder), (folder / file).read_text().splitlines(keepends=True)
    before_value = r"\S+" if old["solver"] == "filtersqp" else "(?:[A-Z] +)?[A-Z]{2,3}"  # a bound, or a state
    for name in old["column_names"] + old["row_names"]:
        entry = re.compile(rf"^((?: +\d+)? +{name} +(?:\d+ +)?{before_value})( +\S+)")
        k = max(k for k, text in enumerate(lines) if entry.match(text))
        changed = entry.sub(lambda found: found[1] + "77.7".rjust(len(found[2])), lines[k])
        Path("changed").write_text("".join([*lines[:k], changed, *lines[k + 1 :]]))
        status, differences = pysnopt("diff", folder / file, "changed")
        assert (status, name in differences) == (1, True), name


@each_file(*PRINT_FILES, *SUMMARY_FILES)
def test_explain_finds_the_result_in_a_stored_log(release, line, folder, file):
    old, (status, story) = result_in(folder), pysnopt("explain", folder / file)
    story = " ".join(story.lower().split())
    assert status == 0
    assert story.startswith(old["solver"])
    assert old["message"].lower().rstrip(".") in story
    assert f"iterations {old['iterations']}" in story
    if old["status"] == "optimal":
        numbers = [float(number) for number in re.findall(r"-?\d+\.\d+", story)]
        assert pytest.approx(old["objective"], rel=1e-8) in numbers


@each_file("_lp/result.json", "_qp/result.json")
def test_a_stored_result_belongs_to_the_problem_as_it_is_read_today(release, line, folder, file):
    """The names are in the same order, and the stored x gives the stored row activities."""
    old, problem = result_in(folder), snopt_py.read(release / "inputs" / line.split()[0])
    assert (problem.column_names, problem.row_names) == (old["column_names"], old["row_names"])
    assert problem.matrix @ np.array(old["x"]) == pytest.approx(old["row_activity"])


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_a_problem_that_a_release_wrote_reads_as_its_source_does(release):
    source, copy = (snopt_py.read(release / f"inputs/mps/portfolio{end}.qps") for end in ("", "_rewritten"))
    assert (copy.column_names, copy.row_names) == (source.column_names, source.row_names)
    for name in "cost", "constant", "lower", "upper", "row_lower", "row_upper":
        assert getattr(copy, name) == pytest.approx(getattr(source, name), rel=1e-15), name
    assert (copy.matrix != source.matrix).nnz == (copy.hessian != source.hessian).nnz == 0
