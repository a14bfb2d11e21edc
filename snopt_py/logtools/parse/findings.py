"""The sections on ranging and on a conflict. The heading says where their columns are."""

import re
from math import inf

from snopt_py.logtools.parse.numbers import WIDTH, read_fields
from snopt_py.logtools.parse.records import Finding, LoggedRun

ITEM_WIDTH, END_WIDTH = 5, 6  # characters in a word such as lower, and in the field of from or to
_HEADING = re.compile(r"  \.\.\.Variable\.\.\. +(?=(Item|Side) )")
_CLOSING = re.compile(r" End of the (\d+) (ranges|bounds)$")
_VALUES = {"ranges": 6, "bounds": 2}  # in one entry


class FindingsReader:
    """It takes the lines from a heading to the closing line. A run that lacks the latter is truncated."""

    def __init__(self) -> None:
        self.found: list[Finding] | None = None
        self.start = 0

    def take(self, line: str, run: LoggedRun) -> bool:
        if line.startswith((" Section 3 - Ranging", " Section 3 - Conflict")):
            run.promises.add("findings")
        elif heading := _HEADING.match(line):
            self.found, self.start = [], heading.end()
            setattr(run, "ranges" if heading[1] == "Item" else "conflict", self.found)
        elif self.found is not None and line.startswith("  "):
            self._take_entry(line, self.found)
        elif self.found is not None and (closing := _CLOSING.match(line)):
            whole = sum(len(each.values) == _VALUES[closing[2]] for each in self.found)
            run.promises -= {"findings"} if int(closing[1]) == whole == len(self.found) else set()
            self.found = None
        else:
            self.found = None
            return False
        return True

    def _take_entry(self, line: str, found: list[Finding]) -> None:
        """A range goes on in a second line, with its high end."""
        first = self.start + ITEM_WIDTH
        second = first + 2 * WIDTH + END_WIDTH
        if name := line[2 : self.start].rstrip():
            found.append(Finding(name, line[self.start : first].strip(), read_fields(line, first, 2)))
        if found and (end := line[second - END_WIDTH : second].strip()):
            value, objective = read_fields(line, second, 2)
            found[-1].values.extend([-inf if end == "from" and value == inf else value, objective])
