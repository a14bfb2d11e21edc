"""Reading the labelled numbers outside the tables."""

import re

from snopt_py.logtools.parse.figure_table import BLOCKS, FIGURES
from snopt_py.logtools.parse.numbers import read_value
from snopt_py.logtools.parse.records import LoggedRun
from snopt_py.report.table import NUMBER

POSITION, SUM = "{}, position", "{}, sum"  # These make the key of a figure's second number.

_WITHOUT_STATISTICS = {"objective": "final objective", "major iterations": "Majits", "function calls": "nfun"}
_BY_LABEL = {label: figure for figure in FIGURES for label in figure.labels.split("|")}
_BLOCK_OF = {figure.key: name for name, block in BLOCKS.items() for figure in block}
_LABEL = "|".join(re.escape(label).replace(r"\ ", " +") for label in sorted(_BY_LABEL, key=len, reverse=True))
_FIELD = rf"(?:{NUMBER}|\*+)(?!\S)"
_FIGURE = re.compile(rf"(?:^ |  )({_LABEL})(?:(?: +|(?=[-*]))({_FIELD})(?: +({_FIELD}))?|(?<==))")


def read_figures(line: str, run: LoggedRun) -> None:
    """The first of two figures with one key counts. An equals sign with no number after it is unreadable."""
    for label, first, second in _FIGURE.findall(line):
        key = _BY_LABEL[" ".join(label.split())].key
        texts = {key: first}
        if label.startswith("Max") and (second or first.isdigit()):
            texts = {POSITION.format(key): first, key: second}
        elif second and label == "Infeasibilities":
            texts[SUM.format(key)] = second
        elif second:  # This is a line of some table.
            continue
        run.blocks.add(_BLOCK_OF[key])
        for name, text in texts.items():
            run.figures.setdefault(name, read_value(text))
            run.printed.setdefault(name, text)


def add_implied_figures(run: LoggedRun) -> None:
    """Some dialects give a figure only in another form."""
    figures = run.figures
    if "statistics" not in run.blocks or not run.has_statistics:
        run.blocks.discard("statistics")
        for key, other in _WITHOUT_STATISTICS.items():
            if other in figures:
                figures.setdefault(key, figures[other])
    if calls := [figures[key] for key in ("calls to funobj", "calls to funcon") if key in figures]:
        figures.setdefault("function calls", max(calls))
