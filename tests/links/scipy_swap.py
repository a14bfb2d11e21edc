"""A pytest plugin that gives SciPy's tests our method wherever they ask for SLSQP or trust-constr."""

import pytest
import scipy.optimize

import snopt_py


def minimize(*arguments, method=None, **keywords):
    name = (method or "slsqp" * bool(keywords.get("constraints"))).lower()
    if name not in ("slsqp", "trust-constr"):
        return scipy.optimize.minimize(*arguments, method=method, **keywords)
    result = scipy.optimize.minimize(*arguments, method=snopt_py.minimize, **keywords)
    if name == "trust-constr":  # Its codes differ from SLSQP's and ours: 0 is a failure.
        result.status = None if result.success else 0
    return result


@pytest.fixture(autouse=True)
def _our_method(request, monkeypatch):
    monkeypatch.setattr(request.module, "minimize", minimize)
