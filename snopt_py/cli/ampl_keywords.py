"""The options of AMPL's protocol, from the environment and from the command line."""

import os
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from snopt_py.links.keywords import is_valid, line_for
from snopt_py.model.errors import InputError
from snopt_py.options.declaration import Ignored
from snopt_py.solvers.registry import TABLES

VARIABLE = "pysnopt_options"
LONGEST_OPTION = 6  # words
Pair = tuple[str, str | None]


class Keyword(NamedTuple):
    meaning: str
    form: str  # It is a regular expression that the value must match.
    expected: str


# These are no SPECS phrases.
OWN_KEYWORDS = {
    "solver": Keyword("The solver that runs. Pyomo calls this subsolver.", r"\S*", "one name"),
    "specs": Keyword("A SPECS file with one block. The other options override it.", ".*", "a path"),
    "outlev": Keyword("0 keeps the SUMMARY off the screen.", r"\S*", "one number"),
    "wantsol": Keyword("This has no effect, because STUB.sol is always written.", r"\S*", "one number"),
    "objno": Keyword(
        "The objective that is used, counting from 1. 0 means none.", "[0-9]{1,9}", "a whole number"
    ),
    "objrep": Keyword("0 or 1 means Substitute objective No, and 2 or 3 means Yes.", "[0-3]", "0, 1, 2 or 3"),
    "qpcheck": Keyword("0 treats a quadratic objective like any other nonlinear one.", "[0-9]", "one digit"),
    "version": Keyword("This prints the version before the run.", "", "no value"),
}


def list_options() -> int:
    meanings = {
        spelling.phrase.lower().replace(" ", "_"): spelling.option.help
        for solver in reversed(list(TABLES))
        for spelling in TABLES.spellings(solver)
        if not isinstance(spelling.option, Ignored)
    }
    meanings |= {name: keyword.meaning for name, keyword in OWN_KEYWORDS.items()}
    with suppress(BrokenPipeError):
        for name, meaning in sorted(meanings.items()):
            print(f"{name:36} {meaning}")
    return 0


def read_keywords(arguments: Sequence[str]) -> tuple[dict[str, str], list[Pair]]:
    """Return the values of the protocol's own keywords, and the other names and values in their order."""
    own: dict[str, str] = {}
    others: list[Pair] = []
    words = [word for argument in arguments for word in _options_in(argument)]
    for name, value in *_pairs(_split(os.environ.get(VARIABLE, ""), VARIABLE)), *_pairs(words):
        if (keyword := OWN_KEYWORDS.get(name)) is None:
            others.append((name, value))
        elif _is_valid((name, value)):
            own[name] = value or ""
        else:
            raise InputError(f"option '{name}' takes {keyword.expected}, not '{value or ''}'")
    return own, others


def _options_in(argument: str) -> list[str]:
    """An argument may hold several options. But Pyomo leaves the blanks of a path without quotes."""
    if not _is_valid(_pair([argument])):
        return _split(argument, f"the option {argument}")
    with suppress(InputError):
        if argument.count("=") > 1 and all(map(_is_valid, _pairs(words := _split(argument, "")))):
            return words
    return [argument]


def _split(text: str, place: str) -> list[str]:
    lexer = shlex.shlex(re.sub(r"\s*=\s*", "=", text), posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ""
    try:
        return list(lexer)
    except ValueError:
        raise InputError(f"{place} has an unmatched quote") from None


def _pairs(words: Sequence[str]) -> Iterator[Pair]:
    """An option is name=value, or a name and a value, or a name alone. Pyomo leaves blanks in names."""
    while words:
        lengths = range(min(len(words), LONGEST_OPTION), 1, -1)
        count = next((k for k in lengths if _is_one_option(words[:k])), 1)
        yield _pair(words[:count])
        words = words[count:]


def _is_one_option(words: Sequence[str]) -> bool:
    return not any("=" in word for word in words[:-1]) and _is_valid(_pair(words))


def _is_valid(pair: Pair) -> bool:
    name, value = pair
    if name in OWN_KEYWORDS:
        return bool(re.fullmatch(OWN_KEYWORDS[name].form, value or ""))
    return any(is_valid(line_for(name, value, solver) or name, solver) for solver in TABLES)


def _pair(words: Sequence[str]) -> Pair:
    name, equals, value = " ".join(words).partition("=")
    pair: Pair = (name.strip(), value.strip().strip("'\""))
    if not equals:
        pair = (" ".join(words[:-1]), words[-1]) if len(words) > 1 else (name, None)
    return ("solver", pair[1]) if pair[0] == "subsolver" else pair
