"""Splitting a log into runs, and each run into its parts. Lines that mean nothing here are passed over."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from snopt_py.formats.content import read_bytes
from snopt_py.formats.text import as_utf8
from snopt_py.logtools.parse.figures import add_implied_figures, read_figures
from snopt_py.logtools.parse.findings import FindingsReader
from snopt_py.logtools.parse.glossary import DIALECTS, FLAGS, Label, read_heading
from snopt_py.logtools.parse.listings import read_section_heading
from snopt_py.logtools.parse.numbers import read_value
from snopt_py.logtools.parse.records import Entry, Line, LoggedRun
from snopt_py.logtools.parse.timestamps import without_timestamps
from snopt_py.model.errors import InputError
from snopt_py.model.escapes import without_controls
from snopt_py.report import table

FIRST_AUXILIARY_CODE = 100  # codes from here on, such as "SPECS file read", end no run
REFUSALS = range(80, 100)  # these exits have no statistics
TIME_LINES = 5  # a log that reports times ends with so many
# The originals' quadruple-precision builds put `quad` in front, and one of them does not space its name.
BANNER = re.compile(rf" +(?:quad)?({'|'.join(dialect.banner for dialect in DIALECTS)}|MINOS)  +\S.*\)$")
_DENSE_BANNER = r" +(LSSOL|NPSOL|NLSSOL) +--- +Version"  # This is the originals' own.
_DENSE_EXIT = r" Exit (LSSOL|NPSOL|NLSSOL) -"  # Only our logs, which all have a banner, go on after it.
_EXIT = rf" (?:{'|'.join(dialect.exit_opening for dialect in DIALECTS)}) (?P<message>.+)"
_LETTER_REMOVERS = {
    label: remove for dialect in DIALECTS for label, remove in dialect.letter_removers.items()
}


class LogFile(NamedTuple):
    name: str
    text: list[str]
    runs: list[LoggedRun]


def read_log(path: Path) -> LogFile:
    return parse_log(_read_text(path), str(path))


def parse_log(text: str, name: str) -> LogFile:
    parser, lines = _Parser(), without_timestamps(text.split("\n"))
    for number, line in enumerate(lines, 1):
        parser.take(number, line.rstrip())
    runs = [run for run in parser.runs if run.solver or run.message or run.lines or run.errors]
    if not runs:
        raise InputError(f"{name}: this is {'no PRINT or SUMMARY file' if text.strip() else 'empty'}")
    for run in runs:
        add_implied_figures(run)
        run.gap = _find_gap(run)
    if lines[-1].strip() and not re.search(r"(seconds|not printed|printed on file +\d+)\s*$", lines[-1]):
        runs[-1].gap = runs[-1].gap or "its last line is unfinished"
    return LogFile(name, lines, runs)


def _read_text(path: Path) -> str:
    """The originals print names that were never set as whatever bytes were in memory."""
    content = read_bytes(path)
    try:
        return as_utf8(content, path).decode()
    except InputError:
        return content.replace(b"\0", b" ").replace(b"\r", b"").decode("latin-1")


class _Parser:
    def __init__(self) -> None:
        self.runs = [LoggedRun()]
        self.labels: list[Label] = []
        self.listing: list[Entry] | None = None
        self.read_entry: Callable[[str], Entry | None] = lambda _: None
        self.findings = FindingsReader()
        self.sentences: list[str] | None = None  # The last of these may go on in the next line.
        self.handlers: list[tuple[re.Pattern[str], Callable[[re.Match[str]], None]]] = [
            (re.compile(pattern), handler)
            for pattern, handler in {
                BANNER.pattern: self._banner,
                _DENSE_BANNER: self._original_banner,
                _EXIT: self._exit,
                r" Itn +(\d{1,18})(?::| --) +(.*)": lambda match: self.run.events.append(
                    (int(match[1]), match[2])
                ),
                r" XXX +(.*)": lambda match: self._sentence(self.run.complaints, match[1]),
                r" ===>  Evaluation error \d+: (.*)": lambda match: self._sentence(
                    self.run.undefined, match[1]
                ),
                r"pysnopt: error: (.*)": self._error,
                r" (?i:Begin)\b *(.*)": self._title,
                r" Status {9}(?P<status>\S.*?)  ": self._words,
                r" Objective {6}(?P<objective_row>.*?) *\((?P<sense>M..)\)$": self._words,
                r" Problem name *(.*)": lambda match: setattr(self.run, "problem", match[1]),
                r" bump .* condU +(\S+)$": lambda match: self.run.conditions.append(read_value(match[1])),
                r" Lmax +\S+ +Bmax +(\S+) +Umax +(\S+) +Umin +(\S+)": self._condition,
                r" (Solution) (?:not )?printed| (Time for .*?) +\S+ seconds$": self._closing,
                r" (?:Scaling|Verification|Initial basis)": lambda _: self.labels.clear(),
                r" Start of cycle": lambda _: self._begin_if_ended(),
                r" Nonlinear constraints +\d+ +Linear": lambda _: self._begin_if_ended(),
                r" (?:The user has defined|fun\w+ +sets) +(\d{1,18}) +out of +(\d{1,18})": self._derivatives,
                r"1$": lambda _: setattr(self.run, "is_print_file", True),
                r".* Timing level\.+ +(-?\d+)": lambda match: self._setting("timing", match[1] != "0"),
            }.items()
        ]

    @property
    def run(self) -> LoggedRun:
        return self.runs[-1]

    def take(self, number: int, line: str) -> None:
        if self.sentences and re.match(r" {6,7}\S", line):
            self.sentences[-1] += f" {without_controls(line.strip())}"
            return
        self.sentences = None
        if (
            not line
            or self.findings.take(line, self.run)
            or self._take_entry(line)
            or self._take_row(number, line)
        ):
            return
        if labels := read_heading(line):
            self._begin_if_ended()
            self.labels = labels
            return
        for pattern, handler in self.handlers:
            if match := pattern.match(line):
                handler(match)
                break
        # Options and MPS data are echoed indented, and a factorization's objective is not the final one.
        if not line.startswith(("  ", " Factor", " XXX", " ===>", " Begin")) or line.startswith(" " * 30):
            read_figures(line, self.run)
        if re.search(r" Solution\.{5,} +Yes", line):
            self._setting("listing", True)

    def _begin_if_ended(self) -> None:
        if self.run.message:
            self.runs.append(LoggedRun(self.run.solver, is_print_file=self.run.is_print_file))
            self.listing = None

    def _banner(self, match: re.Match[str]) -> None:
        """The originals may print two banners before one run."""
        if self.run.message or self.run.lines or self.run.figures:
            self.runs.append(LoggedRun())
        self.run.solver, self.labels, self.listing = match[1].replace(" ", ""), [], None
        self.run.is_print_file = match[0].startswith("  ")

    def _original_banner(self, match: re.Match[str]) -> None:
        self._banner(match)
        self.run.has_statistics = False

    def _title(self, match: re.Match[str]) -> None:
        self._begin_if_ended()
        self.run.title = match[1]

    def _exit(self, match: re.Match[str]) -> None:
        info = match["info"] and int(match["info"])
        if not info or info < FIRST_AUXILIARY_CODE:
            self._begin_if_ended()
            if not self.run.solver and (named := re.match(_DENSE_EXIT, match[0])):
                self.run.solver, self.run.has_statistics = named[1], False
            self.run.info, self.run.message, self.labels = (
                info or None,
                re.sub(r"(?<=too small): \d+$", "", " ".join(match["message"].split())),
                [],
            )

    def _words(self, match: re.Match[str]) -> None:
        self.run.words |= {
            key.replace("_", " "): without_controls(word) for key, word in match.groupdict().items()
        }

    def _sentence(self, sentences: list[str], text: str) -> None:
        self.sentences = sentences
        sentences.append(without_controls(text))

    def _error(self, match: re.Match[str]) -> None:
        """A batch adds these lines to the log of a job that was cut short."""
        if not self.run.message:
            self.run.errors.append(match[1])

    def _derivatives(self, match: re.Match[str]) -> None:
        figures = self.run.figures
        figures["missing derivatives"] = figures.get("missing derivatives", 0) + int(match[2]) - int(match[1])

    def _condition(self, match: re.Match[str]) -> None:
        *largest, smallest = map(read_value, match.groups())
        self.run.conditions.append(max(largest) / (smallest or 1.0))

    def _setting(self, promise: str, is_made: bool) -> None:
        self.run.promises |= {promise} if is_made else set()

    def _closing(self, match: re.Match[str]) -> None:
        self.run.closing.add(match[match.lastindex or 0])

    def _take_entry(self, line: str) -> bool:
        if section := read_section_heading(line):
            is_continued = section.continues and section.is_of_rows and self.run.rows is not None
            self.listing, self.read_entry = (self.run.rows if is_continued else []), section.read
            if section.continues and not section.is_of_rows:  # Such a listing leaves out its empty sections.
                self.run.rows = []
            setattr(self.run, "rows" if section.is_of_rows else "columns", self.listing)
            return True
        if self.listing is not None and (entry := self.read_entry(line)):
            self.listing.append(entry._replace(name=without_controls(entry.name)))
            return True
        return False

    def _take_row(self, number: int, line: str) -> bool:
        if not self.labels or not re.match(r" *\d+ ", line):
            return False
        plain, marks = _as_numbers(line, self.labels)
        fields, rest = table.read([label.end for label in self.labels], plain)
        flags = marks + rest.replace("_", "").replace(" ", "")
        if 0 not in fields or not set(flags) <= FLAGS.keys():
            return False
        named = {self.labels[k].quantity.key: field for k, field in fields.items()}
        self.run.lines.append(Line(number, line, list(self.labels), named, flags))
        return True


def _as_numbers(line: str, labels: list[Label]) -> tuple[str, str]:
    """Some dialects have letters among their numbers. Return a line without them, and its flags."""
    for label in labels:
        if remove_letters := _LETTER_REMOVERS.get(label.text):
            return remove_letters(line)
    return line, ""


def _find_gap(run: LoggedRun) -> str:
    """Nothing marks the end of a log, but its earlier parts say what should follow."""
    figures, times = run.figures, len(run.closing - {"Solution"})
    if not run.message:
        return "it has no EXIT line"
    if not run.has_statistics or run.info in REFUSALS or (run.info is None and "basis file" in run.message):
        return ""
    if "largest dual violation" not in figures:
        return "its final statistics are incomplete"
    sizes = [
        sum(figures.get(f"{kind} {what}", 0) for kind in ("linear", "nonlinear"))
        for what in ("rows", "columns")
    ]
    is_listed = run.rows is not None or ("listing" in run.promises and "Solution" not in run.closing)
    if is_listed and (run.columns is None or len(run.rows or ()) < sizes[0] or len(run.columns) < sizes[1]):
        return "its solution listing is incomplete"
    if "findings" in run.promises:
        return "its section on ranging or on the conflict is incomplete"
    if not run.is_print_file and "Solution" not in run.closing and not times:
        return "its last lines are missing"
    return "its last lines are missing" if times < TIME_LINES and (times or "timing" in run.promises) else ""
