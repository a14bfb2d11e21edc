"""Users' text in a form that cannot act on a terminal: each control character is written as an escape."""

import re

# These move the cursor, begin a terminal's commands, or reorder the text. Tabs and line ends do no harm.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def without_controls(text: str) -> str:
    """This is for whole lines, whose layout stays."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def plain_name(name: str) -> str:
    """A name must keep to its field, so it has no tab or line end either."""
    return name if name.isprintable() else without_controls(name).replace("\t", r"\t").replace("\n", r"\n")


def visible(text: str) -> str:
    """This is for a message of one line. It shows even the harmless characters that have no shape."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
