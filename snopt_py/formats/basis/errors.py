"""The two ways in which a basis file can be unusable. Each has its own EXIT."""

from snopt_py.model.errors import InputError


class DamagedBasisError(InputError):
    pass


class ForeignBasisError(InputError):
    """The file belongs to another problem."""
