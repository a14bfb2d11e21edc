"""What every way of turning a subproblem's solution into a better point says of its step.

Each has the methods `prepare`, which fixes the measure by which trial points are judged, `step`, which tries
points along or near the direction, and `restart`, which forgets what earlier steps have shown.
"""


class StepReport:
    def __init__(
        self, length: float = 0.0, trials: int = 1, is_clear_gain: bool = False, met_undefined: bool = False
    ) -> None:
        self.clear()
        self.length, self.trials, self.is_clear_gain, self.met_undefined = (
            length,
            trials,
            is_clear_gain,
            met_undefined,
        )

    def clear(self) -> None:
        self.length = 0.0  # This is the share of the step that was taken, or 0 if no better point was found.
        self.trials, self.flags = 1, 0
        self.is_clear_gain = False  # The gain is more than the noise in the functions.
        self.is_endless = False  # The objective seems to fall without bound along the step.
        self.met_undefined = False  # The last obstacle was a point at which the functions are undefined.
