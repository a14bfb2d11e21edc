"""`pysnopt explain` and `pysnopt plot`."""

import re
import textwrap
import warnings
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from snopt_py.cli.console import Console
from snopt_py.cli.terminal import show
from snopt_py.formats.text import replace_content
from snopt_py.logtools.explain import codes, terms
from snopt_py.logtools.explain.advice import ADVICE
from snopt_py.logtools.explain.page import page
from snopt_py.logtools.explain.section import Section
from snopt_py.logtools.explain.story import legend, tell, title
from snopt_py.logtools.parse.parser import LogFile, read_log
from snopt_py.model.errors import InputError, missing_extra
from snopt_py.model.escapes import visible
from snopt_py.options.checklist import describe_option
from snopt_py.options.declaration import Scope
from snopt_py.options.matching import look_up_options
from snopt_py.runs.files import Files
from snopt_py.solvers.registry import TABLES

WIDTH = 100
IMAGE_FORMATS = "png", "svg", "pdf"
ENOUGH_LINES = 10
MORE_LINES = (
    "To get more, run again with Print frequency 1 and Summary frequency 1, and a print level above 0"
)


def explain(arguments: Namespace, console: Console) -> int:
    topic = " ".join(arguments.topic)
    seems_a_path = ("/" in topic or Path(topic).suffix[1:].isalpha()) and not any(terms.look_up(topic))
    if not (Path(topic).is_file() or arguments.html or seems_a_path):
        _show_sections(_look_up(topic, arguments.solver))
        return 0
    log = read_log(Path(topic))
    if arguments.html:
        with Files(Path(), [Path(topic)]) as files:
            files.claim({"page": arguments.html})
            files.save(arguments.html, page(log, _picture_if_possible(log, console)))
        return 0
    for number, run in enumerate(log.runs, 1):
        show((f"Run {number} of {len(log.runs)}: " * (len(log.runs) > 1) + title(run), "bold underline"))
        show()
        _show_sections(tell(run))
    _show_sections(legend(log.runs))
    return 0


def plot(arguments: Namespace, console: Console) -> int:
    image_format = arguments.output.suffix[1:].lower()
    if image_format not in IMAGE_FORMATS:
        raise InputError(f"{arguments.output}: the picture's name must end in .{', .'.join(IMAGE_FORMATS)}")
    Files(Path(), arguments.files).claim({"picture": arguments.output})
    logs = [read_log(path) for path in arguments.files]
    for log in logs:
        if not any(run.lines for run in log.runs):
            raise InputError(f"{log.name}: there are no iteration lines. {MORE_LINES}")
        for run in log.runs:
            drawn, steps = (
                len(run.majors or run.lines),
                run.figures.get("major iterations" if run.majors else "iterations", 0),
            )
            if drawn < min(ENOUGH_LINES, steps):
                count = f"{drawn} for {steps:.0f} iterations"
                console.show_warning(f"{log.name} has too few lines for a good plot: {count}. {MORE_LINES}")
    replace_content(arguments.output, _picture(logs, image_format))
    return 0


def _picture(logs: Sequence[LogFile], image_format: str) -> bytes:
    try:
        from snopt_py.logtools.explain.plots import draw
    except ImportError:
        raise missing_extra("plots need matplotlib", "plot") from None
    are_distinct = len({Path(log.name).name for log in logs}) == len(logs)
    runs = [
        (
            visible(Path(log.name).name if are_distinct else log.name)
            + f", run {number}" * (len(log.runs) > 1),
            run,
        )
        for log in logs
        for number, run in enumerate(log.runs, 1)
        if run.lines
    ]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        return draw(runs, image_format)


def _picture_if_possible(log: LogFile, console: Console) -> bytes | None:
    try:
        return _picture([log], "png") if any(run.lines for run in log.runs) else None
    except InputError as error:
        console.show_warning(f"the page has no plots: {error}")
        return None


def _look_up(topic: str, solver: str | None) -> list[Section]:
    number = re.sub("^(INFORM|INFO|EXIT|IFAIL) *", "", topic.upper().strip())
    if number.removeprefix("-").isdecimal():
        if not (lines := codes.describe(int(number), solver or TABLES.default_solver)):
            raise InputError(f"there is no EXIT or INFO {number}, and no file of that name")
        return [Section(lines[0], [("", line) for line in lines[1:]])]
    meanings = list(terms.look_up(topic))
    try:
        options = _as_option(topic, solver)
    except InputError as error:
        if not meanings:
            raise InputError(f"there is no file or label '{topic}'; as an option: {error}") from None
        return meanings
    # A label may also be the name of an option. That it begins some option's name is of no interest.
    return meanings + [
        each for each in options if not meanings or each.title.lower().split(",")[0] == topic.lower()
    ]


def _as_option(topic: str, solver: str | None) -> list[Section]:
    options = look_up_options(topic, TABLES.vocabulary(solver or TABLES.default_solver))
    if solver is None and all(option.scope is Scope.SIBLING for option in options):
        for name in TABLES:
            if any(
                option.scope is not Scope.SIBLING
                for option in look_up_options(topic, TABLES.vocabulary(name))
            ):
                return [Section(f"{title}, in {name}", items) for title, items in _as_option(topic, name)]
    return [
        Section(option.phrase, describe_option(TABLES, option) + _advice(option.phrase)) for option in options
    ]


def _advice(option: str) -> list[tuple[str, str]]:
    return [("Advice", ADVICE[option])] if option in ADVICE else []


def _show_sections(sections: Sequence[Section]) -> None:
    for section in sections:
        show((section.title, "bold"))
        width = min(max((len(term) for term, _ in section.items), default=0), WIDTH // 3)
        for term, text in section.items:
            lead = f"  {term:{width}}  " if term else "  "
            for k, line in enumerate(textwrap.wrap(visible(text), WIDTH - min(len(lead), WIDTH // 2))):
                show((lead, "cyan") if k == 0 else " " * (len(lead) + 2 * (not term)), line)
        show()
