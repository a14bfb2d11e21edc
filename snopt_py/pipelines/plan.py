"""A solver's options, resolved into the pipelines that will run and all that they need to know."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from time import perf_counter

from snopt_py.control.monitor import Monitor
from snopt_py.model.problem import Problem
from snopt_py.model.records import Callback
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start

QpPipeline = Callable[[Problem, Start | None, Monitor], Solution]
# The monitor's count of iterations says how many have been spent on the problem already.
NlpPipeline = Callable[[Problem, Start | None, Monitor, Callback | None], Solution]


@dataclass
class Plan:
    """Each pipeline is made when it is first needed, so that a run imports only the methods that it uses."""

    make_qp: Callable[[], QpPipeline]
    make_nlp: Callable[[], NlpPipeline] | None = None
    loading_seconds: float = 0.0  # Making the second took this long. A QP may turn out to need it.

    @cached_property
    def qp(self) -> QpPipeline:
        return self.make_qp()

    @cached_property
    def nlp(self) -> NlpPipeline | None:
        began, pipeline = perf_counter(), self.make_nlp() if self.make_nlp else None
        self.loading_seconds = perf_counter() - began
        return pipeline
