"""Finding the first iteration line in which two logs differ."""

from collections.abc import Iterator
from itertools import zip_longest

from snopt_py.logtools.diff.tolerances import Difference
from snopt_py.logtools.parse.records import Line


def first_parting(old: list[Line], new: list[Line]) -> Iterator[Difference]:
    for before, after in zip_longest(old, new):
        changed = _changed_labels(before, after) if before and after else ["their number"]
        if changed:
            places = (f"line {line.number}" if line else "the end" for line in (before, after))
            yield Difference(f"iterations part in {', '.join(changed)}", *places)
            yield Difference("", *(line.text if line else "" for line in (before, after)))
            return


def _changed_labels(old: Line, new: Line) -> list[str]:
    """Columns that only one layout has are left out."""
    shared = {label.quantity.key for label in new.labels}
    changed = [
        label.text
        for label in old.labels
        if (key := label.quantity.key) in shared and not _fields_agree(old, new, key)
    ]
    return changed + ["flags"] * (old.flags != new.flags) + ["kind"] * (old.is_major != new.is_major)


def _fields_agree(old: Line, new: Line, key: str) -> bool:
    """A blank is zero. If two layouts give different numbers of digits, the fewer count."""
    before, after = old.get(key) or 0.0, new.get(key) or 0.0
    texts = [line.text[slice(*line.fields[key].span)] for line in (old, new) if key in line.fields]
    decimals = {len(text.partition(".")[2].partition("E")[0]) for text in texts}
    rounding = 0.5 * 10.0 ** -min(decimals) * abs(before) if len(decimals) > 1 else 0.0
    return repr(before) == repr(after) or abs(before - after) <= rounding
