"""The columns of the simplex and QP logs. Each function gives those for an iteration like this one."""

from collections.abc import Callable

from snopt_py.model.records import Iteration, Phase
from snopt_py.report.table import Column

Columns = list[Column[Iteration]]
Layout = Callable[[Iteration, bool], Columns]  # the flag says whether the problem is quadratic

_PREFIX = {Phase.FEASIBILITY: "FP", Phase.LINEAR: "LP", Phase.QUADRATIC: "QP"}


def _integer(label: str, end: int, value: Callable[[Iteration], int]) -> Column[Iteration]:
    return Column(label, end, "d", lambda row: value(row) or None)


def _real(label: str, end: int, value: Callable[[Iteration], float]) -> Column[Iteration]:
    return Column(label, end, ".1E", lambda row: value(row) or None)


def _number(end: int) -> Column[Iteration]:
    return Column("Itn", end, "d", lambda row: row.number)


def _exchanges(first_end: int) -> Columns:
    return [
        _integer("+SBS", first_end, lambda row: row.entering + 1),
        _integer("-SBS", first_end + 7, lambda row: row.left_superbasics + 1),
        _integer("-BS", first_end + 14, lambda row: row.left_basis + 1),
    ]


def _objective(row: Iteration) -> float | None:
    return None if row.phase is Phase.FEASIBILITY else row.objective


def merit(row: Iteration) -> float:
    return row.sum_of_infeasibilities if row.phase is Phase.FEASIBILITY else row.objective


def _count(row: Iteration) -> int:
    return row.infeasibilities if row.phase is Phase.FEASIBILITY else row.nonoptimal


def _phase_labels(like: Iteration) -> tuple[str, str, str]:
    """The prefix, and the labels for `_count` and `merit`."""
    kind = _PREFIX[like.phase]
    if like.phase is Phase.FEASIBILITY:
        return kind, "NumInf", "SumInf"
    return kind, "NonOpt", f"Elastic {kind} obj" if like.elastic else f"{kind} objective"


def _factors(first_end: int) -> Columns:
    return [
        _integer("L+U", first_end, lambda row: row.lower_nonzeros + row.upper_nonzeros),
        _integer("ncp", first_end + 4, lambda row: row.compressions),
    ]


def _subspace(first_end: int, condition_label: str, like: Iteration) -> Columns:
    return [
        _integer("nS", first_end, lambda row: row.superbasics),
        _real(condition_label, first_end + 8, lambda row: row.condition),
        *[_integer("cgItns", first_end + 15, lambda row: row.cg_iterations)] * (like.cg_iterations > 0),
    ]


def snopt_print(like: Iteration, quadratic: bool) -> Columns:
    kind = "QP" if quadratic else "LP"
    columns: Columns = [
        _number(7),
        _real(f"{kind}mult", 20, lambda row: row.reduced_gradient),
        _real(f"{kind}step", 28, lambda row: row.step),
        _integer("nInf", 35, lambda row: row.infeasibilities),
        _real("SumInf", 44, lambda row: row.sum_of_infeasibilities),
        *[_real("rgNorm", 53, lambda row: row.gradient_norm)] * quadratic,
        Column(f"Elastic {kind}obj" if like.elastic else f"{kind}objective", 68, ".7E", _objective),
        *_exchanges(75),
        _real("Pivot", 98, lambda row: row.pivot),
        *_factors(106),
    ]
    return columns + _subspace(116, "condHz", like) * quadratic


def recent_print(like: Iteration, quadratic: bool) -> Columns:
    """An LP or QP, as SNOPT 7.7 logs it."""
    kind, count, objective = _phase_labels(like)
    columns: Columns = [
        _number(7),
        _integer("pp", 10, lambda row: row.section),
        _real(f"{kind} mult", 19, lambda row: row.reduced_gradient),
        *_exchanges(26),
        _real("Step", 49, lambda row: row.step),
        _real("Pivot", 58, lambda row: row.pivot),
        Column(count, 65, "d", _count),
        Column(objective, 81, ".8E", merit),
        *_factors(89),
    ]
    return (
        columns
        + [_real("rgNorm", 101, lambda row: row.gradient_norm), *_subspace(107, "condZHZ", like)] * quadratic
    )


def recent_minor(like: Iteration, quadratic: bool) -> Columns:
    kind, count, objective = _phase_labels(like)
    is_elastic = like.elastic and like.phase is not Phase.FEASIBILITY
    return [
        _number(7),
        _real(f"{kind} mult", 19, lambda row: row.reduced_gradient),
        _real(f"{kind} step", 28, lambda row: row.step),
        _real("rgNorm", 37, lambda row: row.gradient_norm),
        *[_real("SumInfE", 46, lambda row: row.sum_of_infeasibilities)] * is_elastic,
        Column(count, 53, "d", _count),
        Column(objective.replace("objective", "Objective"), 68, ".7E", merit),
        *_exchanges(75),
        _real("Pivot", 98, lambda row: row.pivot),
        *_factors(106),
        *_subspace(116, "condZHZ", like),
    ]


def snopt_summary(like: Iteration, quadratic: bool) -> Columns:
    kind = _PREFIX[like.phase]
    columns: Columns = [_number(7), _real(f"{kind} mult", 16, lambda row: row.reduced_gradient)]
    if like.phase is Phase.FEASIBILITY:
        return [
            *columns,
            Column("NumInf", 24, "d", lambda row: row.infeasibilities),
            Column("SumInf", 39, ".7E", merit),
        ]
    columns.append(Column("NonOpt", 24, "d", lambda row: row.nonoptimal))
    columns.append(Column(f"Elastic {kind}obj" if like.elastic else f"{kind} objective", 39, ".7E", merit))
    if like.phase is Phase.QUADRATIC:
        columns += [
            _integer("nS", 45, lambda row: row.superbasics),
            _real("rgNorm", 55, lambda row: row.gradient_norm),
        ]
    return columns


def minor_summary(like: Iteration, quadratic: bool) -> Columns:
    """For the subproblems of an SQP method."""
    kind, count, objective = _phase_labels(like)
    return [
        Column("Minor", 13, "d", lambda row: row.minor),
        Column(count, 20, "d", _count),
        _real(f"{kind} mult", 29, lambda row: row.reduced_gradient),
        _real(f"{kind} step", 38, lambda row: row.step),
        _real("rgNorm", 47, lambda row: row.gradient_norm),
        Column(objective, 62, ".7E", merit),
        _integer("nS", 69, lambda row: row.superbasics),
        *[_integer("cgItns", 77, lambda row: row.cg_iterations)] * (like.cg_iterations > 0),
    ]


def sqopt_print(like: Iteration, quadratic: bool) -> Columns:
    columns: Columns = [
        _number(7),
        _integer("pp", 10, lambda row: row.section),
        _real("dj", 19, lambda row: row.reduced_gradient),
        *_exchanges(26),
        Column("-B", 44, "d", lambda _: None),  # slacks may stay superbasic here, so none is ever swapped
        _real("Step", 52, lambda row: row.step),
        _real("Pivot", 61, lambda row: row.pivot),
        Column("L", 69, "d", lambda row: row.lower_nonzeros),
        Column("U", 77, "d", lambda row: row.upper_nonzeros),
        Column("ncp", 81, "d", lambda row: row.compressions),
        Column("nInf", 87, "d", lambda row: row.infeasibilities),
        Column("Composite Obj" if like.elastic else "Sinf,Objective", 103, ".8E", merit),
    ]
    if quadratic:
        columns.append(Column("Norm rg", 111, ".1E", lambda row: row.gradient_norm))
        columns.append(Column("nS", 117, "d", lambda row: row.superbasics))
        columns.append(_real("Cond Hz", 125, lambda row: row.condition))
    return columns


def sqopt_summary(like: Iteration, quadratic: bool) -> Columns:
    columns: Columns = [
        _number(7),
        Column("dj", 16, ".1E", lambda row: row.reduced_gradient),
        Column("Step", 24, ".1E", lambda row: row.step),
        Column("nInf", 30, "d", lambda row: row.infeasibilities),
        Column("SumInf", 40, ".3E", lambda row: row.sum_of_infeasibilities),
        Column("Composite Obj" if like.elastic else "Objective", 56, ".8E", lambda row: row.objective),
    ]
    if quadratic:
        columns.append(Column("Norm rg", 65, ".1E", lambda row: row.gradient_norm))
        columns.append(Column("nS", 71, "d", lambda row: row.superbasics))
    return columns
