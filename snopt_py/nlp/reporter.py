"""Telling the logs, the basis files and the user's callback of each major iteration."""

from collections.abc import Callable

from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Callback, Checkpoint, Listener, Major
from snopt_py.nlp.functions.user_function import Halt


class MajorReporter:
    def __init__(self, listener: Listener, callback: Callback | None) -> None:
        self.listener, self.callback = listener, callback
        self.latest: Major | None = None

    @property
    def next_number(self) -> int:
        return self.latest.number + 1 if self.latest else 0

    def report(self, record: Major, checkpoint: Callable[[], Checkpoint]) -> bool:
        """Return whether the callback asks to stop."""
        self.latest, frequency = record, self.listener.save_frequency
        self.listener.hear(record)
        if frequency and record.iterations // frequency > (record.iterations - record.minors) // frequency:
            self.listener.hear(checkpoint())
        try:
            return bool(self.callback and self.callback(record))
        except StopIteration:
            return True
        except BaseException as error:
            raise Halt(Outcome.INTERRUPTED, f"the callback raised {error!r}", error) from None
