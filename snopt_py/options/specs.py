"""A SPECS file as a list of blocks, one for each run."""

import re
import warnings
from dataclasses import dataclass, field
from typing import NamedTuple

from snopt_py.model.errors import InputError, InputWarning

_MPS_OPENING = re.compile(r"name(\s.*)?|rows\s*", re.IGNORECASE)


class Line(NamedTuple):
    place: str  # the file and the line number, for messages
    text: str

    @property
    def first_word(self) -> str:
        return "".join(self.text.partition("*")[0].lower().split()[:1])


class Data(NamedTuple):
    """MPS data that follow an End line."""

    text: str
    lines_before: int


@dataclass
class Block:
    title: str = ""  # the Begin line
    lines: list[Line] = field(default_factory=list)  # the options and comments
    closing: str = ""  # the End line
    data: Data | None = None


def split_blocks(text: str, source: str) -> list[Block]:
    """Begin and End may be absent. Between blocks only MPS data count, and other text gets a warning."""
    if not text.strip():
        warnings.warn(f"{source}: the file is empty, so the defaults apply", InputWarning, stacklevel=2)
    texts = text.removesuffix("\n").split("\n")
    lines = [Line(f"{source}, line {number}", line) for number, line in enumerate(texts, 1)]
    blocks: list[Block] = []
    framed = any(line.first_word in ("begin", "skip") for line in lines)
    current, skipping, stray, k = None if framed else Block(), False, [], 0
    while k < len(lines) and lines[k].first_word != "endrun":
        line, word = lines[k], lines[k].first_word
        k += 1
        if word in ("begin", "skip"):
            if current is not None:
                raise InputError(f"{line.place}: {word.title()} comes before the End of the previous block")
            current, skipping = Block(line.text.strip()), word == "skip"
        elif current is not None and word == "end":
            current.closing = line.text.strip()
            blocks += [] if skipping else [current]
            current = None
        elif current is not None:
            current.lines.append(line)
        elif _MPS_OPENING.fullmatch(line.text.strip()):
            end = next((i + 1 for i in range(k, len(lines)) if lines[i].first_word == "endata"), len(lines))
            if blocks and not skipping:
                blocks[-1].data = Data("\n".join(texts[k - 1 : end]), k - 1)
            k = end
        elif word[:1].isalpha():
            stray.append(line)
    if current is not None and not skipping:
        blocks.append(current)
    if stray:
        message = f"{stray[0].place}: '{stray[0].text.strip()}' is outside Begin and End, and is ignored"
        more = f" with {len(stray) - 1} more such lines" if len(stray) > 1 else ""
        warnings.warn(message + more, InputWarning, stacklevel=2)
    if not blocks:
        raise InputError(f"{source}: no run is left, because of Skip or Endrun")
    return blocks
