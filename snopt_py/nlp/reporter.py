"""Telling the logs, the basis files and the user's callback of each major iteration."""

from collections.abc import Callable

from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Callback, Checkpoint, Listener, Major
from snopt_py.nlp.functions.function import Halt


class MajorReporter:
    """Unless it `is_heard`, it needs no records. It then only keeps count."""

    def __init__(self, listener: Listener, callback: Callback | None) -> None:
        self.listener, self.callback, self.next_number = listener, callback, 0
        self.is_heard = listener.wants_progress or listener.save_frequency > 0 or callback is not None
        self.latest: Major | None = None

    def skip(self, number: int) -> None:
        self.next_number = number + 1

    def report(self, record: Major, checkpoint: Callable[[], Checkpoint]) -> bool:
        """Return whether the callback asks to stop."""
        self.latest, frequency = record, self.listener.save_frequency
        self.next_number = record.number + 1
        self.listener.hear(record)
        if frequency and record.iterations // frequency > (record.iterations - record.minors) // frequency:
            self.listener.hear(checkpoint())
        try:
            return bool(self.callback and self.callback(record))
        except StopIteration:
            return True
        except BaseException as error:
            raise Halt(Outcome.INTERRUPTED, f"the callback raised {error!r}", error) from None
