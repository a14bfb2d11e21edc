"""What became of the options on the route that a run took. A route is the set of parts that were at work."""

from collections.abc import Iterator, Set

from snopt_py.model.parts import Part
from snopt_py.options.sparse import SparseOptions

Route = Set[Part]

_SUPERBASIC = {Part.CHOLESKY, Part.QUASI_NEWTON, Part.CONJUGATE_GRADIENTS, Part.REDUCED_GRADIENT}
_PRIMAL = {Part.PRIMAL, *_SUPERBASIC}
_SPARSE = {Part.DUAL, *_PRIMAL}
_MAJORS = {Part.SQP, Part.LAGRANGIAN}
MINOR_METHODS = frozenset({Part.INTERIOR, Part.DENSE, *_SPARSE})
MAJOR_METHODS = frozenset({Part.BARRIER, *_MAJORS})

# Only these parts obey these options. Every route obeys an option that is not listed.
_OBEYED_BY: dict[str, Route] = {
    name: parts
    for names, parts in {
        "scale_tolerance scale_print": {Part.SCALING},
        "crash_option": {Part.CRASH},
        "crash_tolerance": {Part.CRASH, Part.DENSE},
        "lu_pivoting lu_factor_tolerance": {Part.BASIS_FACTORS},
        "lu_singularity_tolerance lu_density_tolerance": {Part.BASIS_FACTORS, Part.BASIS_CHOICE},
        "factorization_frequency lu_update_tolerance": {Part.CROSSOVER, *_SPARSE},
        "check_frequency": {Part.DENSE, *_SPARSE},
        "steepest_edge objective_weight": {Part.PRIMAL},
        "partial_price": _PRIMAL,
        "pivot_tolerance expand_frequency": {Part.DENSE, *_PRIMAL},
        "superbasics_limit minor_iterations": {Part.DENSE, *_SUPERBASIC},
        "qp_solver hessian_dimension new_superbasics": _SUPERBASIC,
        "subspace_tolerance": _SUPERBASIC - {Part.CHOLESKY},
        "cg_tolerance cg_iterations": {Part.CONJUGATE_GRADIENTS},
        "multiple_price": {Part.REDUCED_GRADIENT},
        "print_frequency summary_frequency": MINOR_METHODS,
        "minor_print_level": {Part.BASIS_CHOICE, Part.BASIS_FACTORS, *MINOR_METHODS},
        "save_frequency backup_basis_file": {*MAJOR_METHODS, *_SPARSE},
        "elastic_weight": {*_MAJORS, *_SPARSE},
        "proximal_point": {Part.LINEAR_PHASE},
        """major_step_limit linesearch_tolerance derivative_linesearch penalty_parameter violation_limit
        unbounded_objective unbounded_step""": _MAJORS,
        "hessian_frequency hessian_flush": {Part.BFGS},
        "hessian_updates": {Part.BFGS, Part.BARRIER_BFGS},
    }.items()
    for name in names.split()
}
# These values ask for a part by its name.
_ASKED_FOR: dict[tuple[str, object], Route] = {
    ("qp_solver", "Interior"): {Part.INTERIOR},
    ("qp_solver", "QN"): {Part.QUASI_NEWTON},
    ("lp_method", "Dual"): {Part.DUAL},
    ("nlp_method", "Barrier"): {Part.BARRIER},
    ("hessian", "exact"): {Part.EXACT_HESSIAN},
    ("elastic_mode", 2): {Part.BASIS_FACTORS, *_MAJORS},
}


def idle_options(options: SparseOptions, route: Route) -> Iterator[str]:
    """Yield the phrases of the options that were given, but that no part on the route obeys."""
    for name, value in options.given.items():
        parts = _ASKED_FOR.get((name, value), _OBEYED_BY.get(name))
        if parts and not parts & route and name in options.declared() and options.departs_from_default(name):
            yield options.declared()[name].write(value)[0]


def values_in_use(options: SparseOptions, route: Route) -> dict[str, object]:
    """Return the options that name a method, as the route began. None means that it has no such method."""
    is_dual, is_interior = Part.DUAL in route, bool({Part.INTERIOR, Part.BARRIER} & route)
    values: dict[str, object] = {
        "presolves": Part.PRESOLVE in route,
        "lp_method": "Dual" if is_dual else "Interior" if is_interior else "Primal",
        "crash_option": options.crash_option if Part.CRASH in route else 0,
        "steepest_edge": None if is_interior else options.steepest_edge or is_dual,
        "partial_price": None if is_interior else 1 if is_dual else options.sections,
    }
    if options.shape.is_linear or Part.BARRIER in route:
        values["qp_solver"] = None
    elif is_interior or options.qp_solver == "Interior":
        values["qp_solver"] = "Interior" if is_interior else "Cholesky"
    return values
