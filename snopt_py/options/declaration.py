"""The kinds of option. Each reads its value from the items of a SPECS line, and writes it back."""

import copy
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import Enum
from functools import partial
from typing import Any, Final, Generic, Literal, NamedTuple, Protocol, Self, TypeVar, overload

T = TypeVar("T")

UNLIMITED = 2**62  # the value of a limit that is none; sums with it still fit in 64 bits
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([ed][+-]?[0-9]+)?", re.IGNORECASE)
DEFAULT: Final[Any] = object()  # A line that gives this value takes back any earlier one for its option.


class Scope(Enum):
    """When an option acts. The value completes the note "... has no effect" for when it does not."""

    ALWAYS = ""
    READING = "here: it acts while MPS data are being read"
    QUADRATIC = "on a linear program"
    NONLINEAR = "on a linear or convex quadratic program"
    STORAGE = "because storage is allocated as it is needed"
    SIBLING = "with this solver"


class Derived(NamedTuple, Generic[T]):
    """A default that depends on the problem or on other options.

    In the description, an option's name in braces stands for the solvers that take that option.
    """

    description: str
    compute: Callable[[Any], T]


class Remark(NamedTuple):
    """What the logs say of a line that was not taken as it stands."""

    text: str
    is_warning: bool = False


class HoldsValues(Protocol):
    @property
    def given(self) -> Mapping[str, Any]:
        """The values that the user gave, by the names of their options."""

    def default_of(self, option: "Option[T]") -> "T | Derived[T]": ...


class Spelling:
    """One of the phrases that set an option."""

    def __init__(self, phrase: str, option: "Option[Any]", implied: Any = None, yields: bool = False) -> None:
        self.phrase = phrase
        self.yields = yields  # Any other phrase that fits a line comes first.
        self.option = option
        self.implied = implied  # the value, if the phrase alone sets it

    @property
    def is_abridged(self) -> bool:
        """Whether it is the option's own phrase without its last words."""
        return self.option.phrase.startswith(f"{self.phrase} ")


class Option(Generic[T]):
    """Declared as an attribute of a table, it yields the value given or else the default."""

    takes_text = False
    ignores_number = False

    def __init__(
        self,
        phrase: str,
        default: T | Derived[T],
        help: str,
        *,
        synonyms: Sequence[str] = (),
        shorthands: Mapping[str, T] | None = None,
        scope: Scope = Scope.ALWAYS,
    ) -> None:
        self.phrase = phrase
        self.default = default
        self.help = help
        self.synonyms = synonyms
        self.shorthands = shorthands or {}
        self.scope = scope

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, options: None, owner: type) -> Self: ...
    @overload
    def __get__(self, options: HoldsValues, owner: type) -> T: ...
    def __get__(self, options: HoldsValues | None, owner: type) -> Any:
        if options is None:
            return self
        if self.name in options.given:
            value = options.given[self.name]
        else:
            default = options.default_of(self)
            value = default.compute(options) if isinstance(default, Derived) else default
        vars(options)[self.name] = value  # A table never changes, and Python looks there first.
        return value

    def also_called(self, synonym: str) -> Self:
        other = copy.copy(self)
        other.synonyms = [*self.synonyms, synonym]
        return other

    def spellings(self) -> Iterator[Spelling]:
        yield from (Spelling(phrase, self) for phrase in (self.phrase, *self.synonyms))
        yield from (Spelling(phrase, self, value) for phrase, value in self.shorthands.items())

    def fits(self, items: Sequence[str]) -> bool:
        """Whether the items have the form of a value, however unsuitable."""
        return len(items) == 1 and _NUMBER.fullmatch(items[0]) is not None

    def read(self, items: Sequence[str]) -> T:
        """Convert items that fit, or raise ValueError."""
        raise NotImplementedError

    def instead_of(self, items: Sequence[str]) -> T | None:
        """Return what replaces a value that `read` refuses: another, DEFAULT, or None if it is an error."""
        return None

    def assignments(self, spelling: Spelling, value: T) -> dict[str, Any]:
        """Return the values that a line sets, by the names of their options."""
        return {self.name: value}

    def expected(self) -> str:
        raise NotImplementedError

    def write(self, value: T) -> tuple[str, str]:
        """The phrase and the value that would set it."""
        return self.phrase, str(value)


def _number(item: str) -> float:
    return float(item.lower().replace("d", "e"))


class Integer(Option[int]):
    """One that has a `most` is a level, and a higher level gives that one."""

    def __init__(
        self,
        phrase: str,
        default: int | Derived[int],
        help: str,
        *,
        least: int = 0,
        most: int = UNLIMITED,
        **more: Any,
    ) -> None:
        super().__init__(phrase, default, help, **more)
        self.least, self.most = least, most

    def read(self, items: Sequence[str]) -> int:
        value = min(_number(items[0]), UNLIMITED)
        if not (self.least <= value <= self.most and value == int(value)):
            raise ValueError
        return int(value)

    def instead_of(self, items: Sequence[str]) -> int | None:
        value = _number(items[0])
        return self.most if value > self.most and value.is_integer() else None

    def expected(self) -> str:
        if self.most < UNLIMITED:
            return f"a whole number from {self.least} to {self.most}"
        return f"a whole number, at least {self.least}"


class Real(Option[float]):
    """`within` is an interval in the usual notation, such as "(0, 1]".

    `falls_back` says which values beyond it give the default. Any others are errors.
    """

    def __init__(
        self,
        phrase: str,
        default: float | Derived[float],
        help: str,
        *,
        within: str = "(0, inf)",
        falls_back: Literal["never", "below", "outside"] = "never",
        **more: Any,
    ) -> None:
        super().__init__(phrase, default, help, **more)
        self.within, self.falls_back = within, falls_back
        self.low, self.high = map(float, within[1:-1].split(","))

    def read(self, items: Sequence[str]) -> float:
        value, low, high = _number(items[0]), self.low, self.high
        on_open_end = (value == low and self.within[0] == "(") or (value == high and self.within[-1] == ")")
        if on_open_end or not low <= value <= high or math.isinf(value):
            raise ValueError
        return value

    def instead_of(self, items: Sequence[str]) -> float | None:
        is_below = _number(items[0]) <= self.low
        return DEFAULT if self.falls_back == "outside" or (self.falls_back == "below" and is_below) else None

    def expected(self) -> str:
        return "a number" if self.within == "(-inf, inf)" else f"a number in {self.within}"

    def write(self, value: float) -> tuple[str, str]:
        exponential = (f"{value:.{digits}e}" for digits in range(1, 17))
        plain = value == 0 or 1e-3 <= abs(value) < 1e5
        return self.phrase, repr(value) if plain else next(
            text for text in exponential if float(text) == value
        )


NonlinearInteger = partial(Integer, scope=Scope.NONLINEAR)
NonlinearReal = partial(Real, scope=Scope.NONLINEAR)


class Choice(Option[T]):
    """One of a few words or phrases, which may be abbreviated."""

    def __init__(
        self, phrase: str, default: T | Derived[T], help: str, *, choices: Mapping[str, T], **more: Any
    ) -> None:
        super().__init__(phrase, default, help, **more)
        self.choices = choices

    def _meant(self, items: Sequence[str]) -> set[T]:
        def begins(choice: str) -> bool:
            words = choice.lower().replace(",", "").split()
            return 0 < len(items) <= len(words) and all(map(str.startswith, words, map(str.lower, items)))

        whole = {
            value for choice, value in self.choices.items() if [choice.lower()] == [*map(str.lower, items)]
        }
        return whole or {value for choice, value in self.choices.items() if begins(choice)}

    def fits(self, items: Sequence[str]) -> bool:
        return len(self._meant(items)) == 1

    def read(self, items: Sequence[str]) -> T:
        return self._meant(items).pop()

    def expected(self) -> str:
        return "one of " + " | ".join(self.choices)

    def write(self, value: T) -> tuple[str, str]:
        return self.phrase, next(choice for choice, meaning in self.choices.items() if meaning == value)


class YesNo(Choice[bool]):
    def __init__(self, phrase: str, default: bool | Derived[bool], help: str, **more: Any) -> None:
        super().__init__(phrase, default, help, choices={"Yes": True, "No": False}, **more)


class Switch(Option[T]):
    """Alternative phrases, none of which takes a value."""

    def __init__(
        self,
        phrases: Mapping[str, T],
        default: T | Derived[T],
        help: str,
        *,
        ignores_number: bool = False,
        **more: Any,
    ) -> None:
        super().__init__(next(iter(phrases)), default, help, shorthands=phrases, **more)
        self.ignores_number = ignores_number

    def spellings(self) -> Iterator[Spelling]:
        return (Spelling(phrase, self, value) for phrase, value in self.shorthands.items())

    def expected(self) -> str:
        return "no value"

    def write(self, value: T) -> tuple[str, str]:
        return next(phrase for phrase, meaning in self.shorthands.items() if meaning == value), ""


def _quoted(text: str) -> str:
    if re.fullmatch(r"[^\s=,*()'\"]+", text) and not _NUMBER.fullmatch(text):
        return text
    return f"'{text}'" if '"' in text else f'"{text}"'


def _unquoted(item: str) -> str:
    return item[1:-1] if item[0] in "'\"" else item


class Name(Option[str | None]):
    takes_text = True

    def fits(self, items: Sequence[str]) -> bool:
        return len(items) == 1

    def read(self, items: Sequence[str]) -> str:
        return _unquoted(items[0])

    def expected(self) -> str:
        return "a name, in quotes if it holds blanks"

    def write(self, value: str | None) -> tuple[str, str]:
        return self.phrase, f"= {_quoted(value or '')}"


class File(Option[int | str]):
    """A path, or a Fortran unit number."""

    takes_text = True

    def fits(self, items: Sequence[str]) -> bool:
        return len(items) == 1

    def read(self, items: Sequence[str]) -> int | str:
        if re.fullmatch("[0-9]+", items[0]):
            return int(items[0])
        if _NUMBER.fullmatch(items[0]) or not _unquoted(items[0]) or "\0" in items[0]:
            raise ValueError
        return _unquoted(items[0])

    def expected(self) -> str:
        return "a unit number or a path, in quotes if it holds blanks"

    def write(self, value: int | str) -> tuple[str, str]:
        return self.phrase, _quoted(value) if isinstance(value, str) else str(value)


class Ignored(Option[str]):
    """A known keyword that does nothing. For another solver's, `original` gives its value's form."""

    def __init__(self, phrase: str, scope: Scope, original: Spelling | None = None) -> None:
        super().__init__(phrase, "", "", scope=scope)
        self.name = phrase
        self.form = original.option if original and original.implied is None else None
        self.takes_text = bool(self.form and self.form.takes_text)

    def fits(self, items: Sequence[str]) -> bool:
        is_plain = not items or super().fits(items) or " ".join(items).lower() in ("yes", "no")
        return is_plain or bool(self.form and self.form.fits(items))

    def read(self, items: Sequence[str]) -> str:
        return " ".join(items)

    def expected(self) -> str:
        return self.form.expected() if self.form else "a number, Yes, No or no value"
