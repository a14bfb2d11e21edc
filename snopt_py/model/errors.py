"""The error and the warning that bad or doubtful input raises."""


class InputError(ValueError):
    """A problem, option or file that cannot be used. Each line of the text gives a place and a cause."""


class InputWarning(UserWarning):
    """Input that was read in one of several plausible ways, or in part."""
