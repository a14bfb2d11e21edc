"""A program written against a release works in every later one, which may add to the interface."""

import json
import re
import shutil
from pathlib import Path

import pytest
from release_record import (
    RELEASES,
    SOLVERS,
    ampl_keywords,
    flags,
    library_names,
    parameters,
    printed_by,
    pysnopt,
    run_on_inputs,
    settings,
)
from stored import each_entry, meaning_of, nearly, record_of

import snopt_py

EXACT_KEYS = ["format", "problem", "solver", "status", "info", "message", "column_names", "row_names"]
# These are still accepted, but they did not do what the originals' guide says.
CORRECTED = ["Scale Yes"]
SOLUTION_KEYS = ["objective", "x", "reduced_gradient", "row_activity", "row_dual"]


def test_the_records_cover_every_exit_status():
    assert {run["status"] for run in record_of(RELEASES[0])["runs"].values()} == {0, 1, 2, 3, 4, 5, 130}


@pytest.mark.filterwarnings("ignore:The INF_BOUND sentinel")
@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_no_name_is_lost(release):
    now = library_names()
    for owner, names in record_of(release)["names"].items():
        assert set(names) <= set(now[owner]), owner


@each_entry("parameters")
def test_a_call_binds_its_arguments_as_it_did(release, name, recorded):
    now = parameters(getattr(snopt_py, name))
    for position, (parameter, form) in enumerate(recorded.items()):
        (kind, _, default), (kind_now, _, default_now) = (
            form.partition(" = "),
            now[parameter].partition(" = "),
        )
        assert kind_now in (kind, "POSITIONAL_OR_KEYWORD")
        assert default in ("", default_now)
        assert kind != "POSITIONAL_OR_KEYWORD" or list(now)[position] == parameter
    assert [new for new in now.keys() - recorded.keys() if not re.search("^VAR_| = ", now[new])] == []


@pytest.mark.filterwarnings("ignore:The INF_BOUND sentinel")
@each_entry("programs")
def test_a_program_from_the_manual_prints_what_it_did(release, name, recorded):
    shutil.copytree(release / "inputs", ".", dirs_exist_ok=True)
    assert meaning_of(printed_by(name)) == list(map(nearly, meaning_of(recorded)))


@each_entry("flags")
def test_no_flag_is_lost(release, name, recorded):
    assert set(recorded) <= set(flags(name))


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_ampl_finds_its_keywords_and_the_version(release):
    assert set(record_of(release)["ampl_keywords"]) <= set(ampl_keywords())
    assert pysnopt("-v") == pysnopt("--version") == (0, f"snopt-py {snopt_py.__version__}\n")


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_every_specs_phrase_sets_what_it_did(release, solver):
    effects = {
        line: set(filter(None, effect.split("; ")))
        for line, by_effect in json.loads((release / "specs.json").read_text()).items()
        for effect, solvers in by_effect.items()
        if solver in solvers
    }
    effects |= {line: set() for line in CORRECTED if line in effects}
    listings = settings(solver, effects)
    assert listings, f"refused: {[line for line in effects if not settings(solver, [line])]}"
    assert [line for line, now in zip(effects, listings, strict=True) if not effects[line] <= now] == []


@each_entry("runs")
def test_a_command_ends_as_it_did(release, name, recorded):
    status, written = run_on_inputs(release, recorded["command"])
    assert status == recorded["status"]
    assert set(recorded["files"]) <= set(written)
    if "result.json" in recorded["files"]:
        old, new = (
            json.loads((each / "result.json").read_text()) for each in (release / "runs" / name, Path())
        )
        assert_same_result(old, new)


def assert_same_result(old, new):
    """The counts may differ, and so may a point that is not a solution."""
    assert {key: type(new.get(key)) for key in old} == {key: type(old[key]) for key in old}
    assert old["seconds"].keys() <= new["seconds"].keys()
    assert {key: new[key] for key in EXACT_KEYS} == {key: old[key] for key in EXACT_KEYS}
    for key in SOLUTION_KEYS:
        if old["status"] == "optimal":
            assert new[key] == nearly(old[key]), key
        elif key != "objective":
            assert len(new[key]) == len(old[key]), key
