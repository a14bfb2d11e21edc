"""A place where one solve may leave something for the next."""


class Slot:
    """It holds at most one object, which only one thread can take. A pickle of it is empty."""

    def __init__(self) -> None:
        self._held: list[object] = []

    def __reduce__(self) -> tuple[type["Slot"], tuple[()]]:
        return Slot, ()

    def put(self, item: object) -> None:
        self._held[:] = [item]

    def take(self) -> object:
        try:
            return self._held.pop()
        except IndexError:
            return None
