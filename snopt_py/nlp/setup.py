"""What a method for nonlinear problems is given to start from."""

from collections.abc import Callable
from typing import NamedTuple

from snopt_py.control.monitor import Monitor
from snopt_py.model.problem import Vector
from snopt_py.model.start import Start
from snopt_py.nlp.confirmation.horizon import Horizon
from snopt_py.nlp.confirmation.restarts import PointsSeen
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.reporter import MajorReporter


class Setup(NamedTuple):
    """All that a method is given, apart from its own settings."""

    evaluator: Evaluator
    first: Point
    start: Start
    plan: NlpPlan
    monitor: Monitor
    reporter: MajorReporter
    observe: Callable[[], bool]  # It reports a major iteration, and True ends the run.
    horizon: Horizon
    hessians: Hessians
    seen: PointsSeen | None = None  # It is given if the run goes on in other units.
    # The start is another method's last point, with its multipliers and with no variable marked basic.
    is_handed_over: bool = False
    is_minimizer: bool = False  # That method has ruled out a saddle point.
    # The run has seen this much curvature in the objective and in the rows.
    curvature: float = 0.0
    row_curvature: Vector | None = None
