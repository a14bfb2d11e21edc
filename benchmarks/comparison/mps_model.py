"""An LP or a QP, as HiGHS reads it from an MPS or QPS file."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse as sp

from comparison.model import Model, Values, Vector


@dataclass
class MpsModel(Model):
    source: highspy.HighsModel
    matrix: sp.csr_array
    hessian: sp.csc_array
    cost: Vector

    def evaluate(self, x: Vector) -> Values:
        product = self.hessian @ x
        objective = self.source.lp_.offset_ + self.cost @ x + product @ x / 2
        return Values(float(objective), self.cost + product, self.matrix @ x, self.matrix)

    def rows_among(self, names: list[str]) -> list[int]:
        """HiGHS drops the free rows, and snopt-py keeps them."""
        places = {name: i for i, name in enumerate(names)}
        return [places[name] for name in self.source.lp_.row_names_]


def read_mps(content: bytes) -> MpsModel:
    # The set INITIAL holds a starting point, which HiGHS would take for bounds.
    content = re.sub(rb"(?m)^ +(FR|FX|LO|UP|MI|PL) +INITIAL .*\n", b"", content)
    source, log = _parse(content, is_free=True)
    if "undefined rows" in log:  # The free format cannot tell an RHS set from a row of the same name.
        source, _ = _parse(content, is_free=False)
    lp = source.lp_
    lp.integrality_ = []
    columns, triangle, n = lp.a_matrix_, source.hessian_, lp.num_col_
    matrix = sp.csc_array((columns.value_, columns.index_, columns.start_), shape=(lp.num_row_, n))
    lower_part = sp.csc_array((n, n))
    if triangle.dim_:
        lower_part = sp.csc_array((triangle.value_, triangle.index_, triangle.start_), shape=(n, n))
    hessian = sp.csc_array(lower_part + lower_part.T - sp.diags_array(lower_part.diagonal()))
    bounds = map(np.array, (lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_))
    return MpsModel(float(lp.sense_.value), *bounds, source, matrix.tocsr(), hessian, np.array(lp.col_cost_))


def _parse(content: bytes, is_free: bool) -> tuple[highspy.HighsModel, str]:
    """Return what HiGHS read, and what it said meanwhile."""
    with tempfile.TemporaryDirectory() as folder:
        path, log, highs = Path(folder, "problem.mps"), Path(folder, "log"), highspy.Highs()
        path.write_bytes(content)
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        highs.setOptionValue("mps_parser_type_free", is_free)
        if highs.readModel(str(path)) == highspy.HighsStatus.kError:
            raise ValueError("HiGHS cannot read it")
        return highs.getModel(), log.read_text(errors="replace")
