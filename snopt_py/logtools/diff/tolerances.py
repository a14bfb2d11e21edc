"""How near two numbers must be, and how a difference is recorded."""

from dataclasses import dataclass
from math import isnan
from typing import NamedTuple

from snopt_py.logtools.parse.numbers import Unreadable

NEGLIGIBLE = 1.001e-5  # The listing has five decimals, and a smaller error at a solution is rounding.


@dataclass(frozen=True)
class Tolerances:
    """Without an `atol`, values may also differ by what the log's own rounding explains."""

    rtol: float = 1e-6
    atol: float | None = None
    drift: float = 0.1
    strict: bool = False

    def allow(self, old: float, new: float, resolution: float = NEGLIGIBLE, last_place: float = 0.0) -> bool:
        """`last_place` is that of a number with few digits, which a tiny change can round the other way."""
        if isinstance(old, Unreadable) or isinstance(new, Unreadable):
            return False
        if old == new or (isnan(old) and isnan(new)):
            return True
        slack = max(resolution if self.atol is None else self.atol, 1.001 * last_place * (not self.strict))
        return abs(old - new) <= slack + self.rtol * min(abs(old), abs(new))


class Difference(NamedTuple):
    what: str
    old: str
    new: str


def shown(value: float | None) -> str:
    if value is None or isinstance(value, Unreadable):
        return "missing" if value is None else value.text or "missing"
    return f"{value:.11g}"
