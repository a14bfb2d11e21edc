"""The exceptions and the warning that users meet."""


class InputError(ValueError):
    """A problem, option or file that cannot be used. Each line of the text gives a place and a cause."""


class InputWarning(UserWarning):
    """Input that was read in one of several plausible ways, or in part."""


class Undefined(Exception):
    """Raised by a problem's function to say that it has no value at this x. The solver tries a shorter step."""
