"""`pysnopt diff OLD NEW`, for two logs or two folders of them."""

from argparse import Namespace
from collections import Counter
from pathlib import Path
from typing import Literal, NamedTuple
from xml.etree import ElementTree

from snopt_py.cli.console import Console
from snopt_py.cli.terminal import Cell, show, show_table
from snopt_py.formats.text import without_compression
from snopt_py.logtools.diff.runs import compare
from snopt_py.logtools.diff.tolerances import Difference, Tolerances
from snopt_py.logtools.parse.parser import BANNER, read_log
from snopt_py.logtools.parse.records import LoggedRun
from snopt_py.logtools.parse.timestamps import without_timestamps
from snopt_py.model.errors import InputError
from snopt_py.model.escapes import visible
from snopt_py.runs.files import Files

LOG_SUFFIXES = {".out", ".sum", ".print", ".summary"}
EXIT_STATUSES = {"same": 0, "different": 1, "unreadable": 2}
MOST_LINES = 20  # differences that are shown for one pair of files
_HEAD = 2000  # bytes in which to look for a banner


class _Case(NamedTuple):
    name: str
    verdict: Literal["same", "different", "unreadable"]
    differences: list[Difference]
    cause: str = ""


def run(arguments: Namespace, console: Console) -> int:
    old, new = arguments.old, arguments.new
    tolerances = Tolerances(arguments.rtol, arguments.atol, arguments.drift, arguments.strict)
    pairs = _pair_up(old, new)
    with Files(Path(), [path for pair in pairs.values() for path in pair]) as files:
        files.claim({"JUnit file": arguments.junit})
        cases = [_compare_files(name, *pair, tolerances, old.is_dir()) for name, pair in pairs.items()]
        if arguments.junit:
            files.save(arguments.junit, _junit(cases))
    for case in cases:
        if case.cause:
            console.error(case.cause)
        elif case.differences:
            _show_differences(case)
    tally = Counter(case.verdict for case in cases)
    counts = ", ".join(
        f"{tally[verdict]} {verdict}" for verdict in ("same", "different", "unreadable") if tally[verdict]
    )
    status = max(EXIT_STATUSES[verdict] for verdict in tally)
    show((counts if old.is_dir() else cases[0].verdict, "red" if status else "green"))
    return status


def _pair_up(old: Path, new: Path) -> dict[str, tuple[Path, Path]]:
    if not old.is_dir() and not new.is_dir():
        return {new.name: (old, new)}
    for folder in old, new:
        if not folder.is_dir():
            raise InputError(f"{folder}: this is no folder, but the other is")
    names = sorted(
        {path.relative_to(folder) for folder in (old, new) for path in folder.rglob("*") if _is_log(path)}
    )
    if not names:
        raise InputError(f"{old} and {new} hold no logs")
    return {name.as_posix(): (old / name, new / name) for name in names}


def _is_log(path: Path) -> bool:
    if not path.is_file() or without_compression(path).suffix.lower() in LOG_SUFFIXES:
        return not path.is_dir()
    try:
        with path.open("rb") as stream:
            lines = without_timestamps(stream.read(_HEAD).decode(errors="replace").splitlines())
        return any(BANNER.match(line.rstrip()) for line in lines)
    except OSError:
        return True  # an unreadable file counts as a log, so that its fault is reported


def _compare_files(name: str, old: Path, new: Path, tolerances: Tolerances, in_folders: bool) -> _Case:
    if in_folders and old.exists() != new.exists():
        return _Case(
            name,
            "different",
            [Difference("file", *("present" if path.exists() else "missing" for path in (old, new)))],
        )
    try:
        differences = list(compare(_whole_runs(old), _whole_runs(new), tolerances))
    except InputError as error:
        return _Case(name, "unreadable", [], str(error))
    return _Case(name, "different" if differences else "same", differences)


def _whole_runs(path: Path) -> list[LoggedRun]:
    runs = read_log(path).runs
    for number, each in enumerate(runs, 1):
        if each.gap:
            raise InputError(
                f"{path}: {f'run {number}' if len(runs) > 1 else 'the log'} is truncated: {each.gap}"
            )
    return runs


def _show_differences(case: _Case) -> None:
    shown = case.differences[:MOST_LINES]
    rows: list[list[Cell]] = [[(case.name, "bold"), ("OLD", "bold"), ("NEW", "bold")]]
    rows += [[f"  {each.what}", (each.old, "red"), (each.new, "green")] for each in shown if each.what]
    show_table(rows, "<<<")
    for each in shown:
        if not each.what:  # two lines or sentences, too wide to stand side by side
            show(("  - " + each.old, "red"))
            show(("  + " + each.new, "green"))
    if len(case.differences) > MOST_LINES:
        show(f"  and {len(case.differences) - MOST_LINES} more")
    show()


def _junit(cases: list[_Case]) -> str:
    tally = Counter(case.verdict for case in cases)
    counts = {"tests": len(cases), "failures": tally["different"], "errors": tally["unreadable"]}
    suite = ElementTree.Element(
        "testsuite", {"name": "pysnopt diff"} | {key: str(n) for key, n in counts.items()}
    )
    for case in cases:
        element = ElementTree.SubElement(suite, "testcase", classname="pysnopt.diff", name=visible(case.name))
        lines = [visible(f"{each.what or 'lines'}: {each.old} -> {each.new}") for each in case.differences]
        if case.cause:
            ElementTree.SubElement(element, "error", message=visible(case.cause))
        elif lines:
            ElementTree.SubElement(element, "failure", message=lines[0]).text = "\n".join(lines)
    ElementTree.indent(suite)
    return ElementTree.tostring(suite, "unicode", xml_declaration=True) + "\n"
