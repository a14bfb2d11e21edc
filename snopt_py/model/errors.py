"""The exceptions and the warning that users meet."""

from snopt_py.model.escapes import without_controls


class _Quoting(Exception):
    """Its text quotes the user's files, and Python prints it on a terminal."""

    def __str__(self) -> str:
        return without_controls(super().__str__())


class InputError(_Quoting, ValueError):
    """A problem, option or file that cannot be used. Each line of the text gives a place and a cause."""


class InputWarning(_Quoting, UserWarning):
    """Input that was read in one of several plausible ways, or in part."""


class Undefined(Exception):
    """A problem's function raises this where it has no value. The solver then tries a shorter step."""


def missing_extra(need: str, extra: str) -> InputError:
    return InputError(f"{need}: pip install 'snopt-py[{extra}]'")
