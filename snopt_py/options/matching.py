"""Finding the option that a line means, from words that may be abbreviated or left out."""

import difflib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from snopt_py.model.errors import InputError
from snopt_py.options.declaration import DEFAULT, Ignored, Integer, Option, Real, Remark, Spelling, Switch

WORD_SYNONYMS = {"vars": "variables", "itns": "iterations", "itn": "iterations", "obj": "objective"}
WORD_SYNONYMS |= {"iters": "iterations", "options": "option", "tolerances": "tolerance"}
JOINED_WORDS = {("line", "search"): "linesearch", ("qp", "solver"): "qpsolver"}


class UnknownKeywordError(InputError):
    pass


class Setting(NamedTuple):
    """What one line asks for."""

    values: dict[str, Any]  # by the names of their options
    remark: Remark | None = None


class _Reading(NamedTuple):
    """One way to split a line into the beginning of a phrase and a value."""

    spelling: Spelling
    typed: int  # how many words of the phrase were typed
    exact: int  # how many were typed in full
    complete: bool
    rest: Sequence[str]

    def fits(self) -> bool:
        option = self.spelling.option
        if self.spelling.implied is not None:
            affirmed = isinstance(option, Switch) and [item.lower() for item in self.rest] == ["yes"]
            affirmed |= option.ignores_number and option.fits(self.rest)
            ends_in_answer = self.spelling.phrase.endswith((" Yes", " No"))
            return (affirmed and self.complete) or (not self.rest and (self.complete or not ends_in_answer))
        if option.takes_text and self.typed == 1 and (self.spelling.is_abridged or not self.complete):
            # a misspelt second word must not pass for a path
            return self.complete and option.fits(self.rest) and self.rest[0].isdigit()
        return option.fits(self.rest)

    def rank(self) -> tuple[int, bool, int, bool]:
        return self.typed, self.complete, self.exact, not isinstance(self.spelling.option, Ignored)


def match(items: Sequence[str], vocabulary: Sequence[Spelling], forgives: bool = False) -> Setting:
    """If it `forgives`, every number that is out of range gives the default."""
    readings = _readings(_join_words(items), vocabulary)
    fitting = _first_in_line([reading for reading in readings if reading.fits()])
    if not fitting:
        raise _explain(items, readings, vocabulary)
    best = max(reading.rank() for reading in fitting)
    finalists = [reading for reading in fitting if reading.rank() == best]
    if len({(reading.spelling.option.name, reading.spelling.implied) for reading in finalists}) > 1:
        phrases = ", ".join(sorted(reading.spelling.phrase for reading in finalists))
        raise InputError(f"'{' '.join(items)}' is ambiguous: it could be {phrases}")
    return _setting(finalists[0], forgives)


def _setting(reading: _Reading, forgives: bool) -> Setting:
    spelling, option, rest = reading.spelling, reading.spelling.option, reading.rest
    if spelling.implied is not None:
        remark = Remark(f"{spelling.phrase} takes no value, so the {''.join(rest)} after it is ignored.")
        return Setting(option.assignments(spelling, spelling.implied), remark if option.fits(rest) else None)
    with suppress(ValueError):
        return Setting(option.assignments(spelling, option.read(rest)))
    value, typed = option.instead_of(rest), f"{spelling.phrase} {rest[0]}"
    if value is DEFAULT or (value is None and forgives and isinstance(option, Integer | Real)):
        return Setting({option.name: DEFAULT}, Remark(f"{typed} is out of range, so the default is used."))
    if value is None:
        raise _bad_value(reading)
    return Setting({option.name: value}, Remark(f"{typed} is too high, so {value} is used.", True))


def split_compound(items: Sequence[str]) -> list[Sequence[str]]:
    """One line may set several options of scaling, as in `Scale, Print, Tolerance 0.99`."""
    if not items or items[0].lower() != "scale":
        return [items] if items else []
    parts: list[list[str]] = []
    for item in items[1:]:
        if not parts or (len(item) > 2 and item.lower() in ("print"[: len(item)], "tolerance"[: len(item)])):
            parts.append([items[0]])
        parts[-1].append(item)
    return [*parts] or [items]


def look_up_options(phrase: str, vocabulary: Sequence[Spelling]) -> list[Option[Any]]:
    """The options whose phrases the words spell or begin."""
    items = _join_words(phrase.split() or [phrase or " "])
    readings = _first_in_line([reading for reading in _readings(items, vocabulary) if not reading.rest])
    if not readings:
        name, *_ = match(items, vocabulary).values
        return [next(spelling.option for spelling in vocabulary if spelling.option.name == name)]
    whole = [reading for reading in readings if reading.complete]
    return list(dict.fromkeys(reading.spelling.option for reading in whole or readings))


def _first_in_line(readings: list[_Reading]) -> list[_Reading]:
    return [reading for reading in readings if not reading.spelling.yields] or readings


def _join_words(items: Sequence[str]) -> list[str]:
    joined: list[str] = []
    for item in items:
        if joined and (word := JOINED_WORDS.get((joined[-1].lower(), item.lower()))):
            joined[-1] = word
        else:
            joined.append(item)
    return joined


def _readings(items: Sequence[str], vocabulary: Sequence[Spelling]) -> list[_Reading]:
    typed = [WORD_SYNONYMS.get(item.lower(), item.lower()) for item in items]
    readings = []
    for spelling in vocabulary:
        words, count = spelling.phrase.lower().split(), 0
        if spelling.phrase.islower() and typed[0] != words[0]:
            continue  # a Fortran name, such as max_iter, has no abbreviations
        while count < min(len(words), len(typed)) and words[count].startswith(typed[count]):
            count += 1
        if count:
            exact = sum(map(str.__eq__, words[:count], typed))
            readings.append(_Reading(spelling, count, exact, count == len(words), items[count:]))
    return readings


def _explain(items: Sequence[str], readings: list[_Reading], vocabulary: Sequence[Spelling]) -> InputError:
    """The error is about the value if the keyword is beyond doubt, and otherwise about the keyword."""
    most = max((reading.typed for reading in readings), default=0)
    closest = sorted((r for r in readings if r.typed == most), key=_Reading.rank, reverse=True)
    if closest:
        first = closest[0]
        alone = len({reading.spelling.option.name for reading in closest}) == 1
        wordy = bool(first.rest) and first.rest[0][0].isalpha()
        valued = first.spelling.implied is None
        if (alone and not wordy) or (first.complete and valued and (alone or len(first.rest) < 2)):
            return _bad_value(first)
    keyword = " ".join(item for item in items if item[0].isalpha()) or items[0]
    phrases = {spelling.phrase.lower(): spelling.phrase for spelling in vocabulary}
    begun = [reading.spelling.phrase.lower() for reading in closest if not reading.rest]
    nearest = [
        phrases[phrase] for phrase in begun or difflib.get_close_matches(keyword.lower(), phrases, 4, 0.5)
    ]
    if begun:
        return InputError(f"'{keyword}' is incomplete: it could be {', '.join(nearest)}")
    hint = f"; the nearest are {', '.join(nearest)}" if nearest else ""
    return UnknownKeywordError(f"unknown keyword '{keyword}'{hint}")


def _bad_value(reading: _Reading) -> InputError:
    phrase, option, implied = reading.spelling.phrase, reading.spelling.option, reading.spelling.implied
    found = f"not '{' '.join(reading.rest)}'" if reading.rest else "but has none"
    return InputError(f"{phrase} takes {option.expected() if implied is None else 'no value'}, {found}")
