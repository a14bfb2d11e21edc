"""The listener of a method whose iterations are spent on subproblems."""

from snopt_py.model.records import Event, Listener, Notice, Record

_ROUTINE_EVENTS = {Event.FEASIBLE, Event.NONELASTICS_FEASIBLE, Event.FEASIBILITY_LOST, Event.BOUNDS_RESTORED}


class SubproblemListener(Listener):
    """A subproblem's points are not the problem's, so none is saved. Its changes of phase are no news."""

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.log_frequencies = listener.log_frequencies
        self.wants_factorizations = listener.wants_factorizations

    def hear(self, record: Record) -> None:
        if not (isinstance(record, Notice) and record.event in _ROUTINE_EVENTS):
            self.listener.hear(record)
