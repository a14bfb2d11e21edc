"""The exceptions and the warning that users meet."""


class InputError(ValueError):
    """A problem, option or file that cannot be used. Each line of the text gives a place and a cause."""


class InputWarning(UserWarning):
    """Input that was read in one of several plausible ways, or in part."""


class Undefined(Exception):
    """A problem's function raises this where it has no value. The solver then tries a shorter step."""


def missing_extra(need: str, extra: str) -> InputError:
    return InputError(f"{need}: pip install 'snopt-py[{extra}]'")
