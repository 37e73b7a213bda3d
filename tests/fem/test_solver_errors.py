"""A solver's fault is reported as what it is, and never as a model that is not held."""

from types import SimpleNamespace

import pytest
from samples import study

from fe_tubesheet import AnalysisError, run
from fe_tubesheet.fem.nonlinear.inelastic import Loading
from fe_tubesheet.fem.nonlinear.newton import Newton
from fe_tubesheet.fem.nonlinear.roots import NoConvergenceError
from fe_tubesheet.fem.solvers import cholesky

CAUSES = {-2: "out of memory", -3: "reorder", -4: "not held", -8: "32-bit", -77: "error -77"}


@pytest.mark.skipif(cholesky.solver_name() != "pardiso", reason="needs PARDISO")
@pytest.mark.parametrize("code", CAUSES)
def test_each_error_of_pardiso_has_its_cause(monkeypatch, code):
    def failing(*arguments):
        arguments[-1][0] = code

    failing.argtypes = cholesky._routine().argtypes
    monkeypatch.setattr(cholesky, "_routine", lambda: failing)
    with pytest.raises(AnalysisError, match=CAUSES[code]):
        run(study(analysis={"models": ["esp_anisotropic"]}, mesh={"refinement": 0.3}))


@pytest.mark.parametrize("code", CAUSES)
def test_only_a_singular_tangent_asks_for_a_smaller_step(code):
    """Smaller steps that all fail would be taken for the plate's collapse."""

    def factorise(_):
        raise cholesky.pardiso_error(code)

    body = SimpleNamespace(unknowns=SimpleNamespace(reduce=abs), stiffness=lambda state: None)
    newton = Newton(body, SimpleNamespace(factorise=factorise))
    with pytest.raises(AnalysisError) as caught:
        newton.correction(SimpleNamespace(factor=0.0, internal=0.0), Loading())
    assert isinstance(caught.value, NoConvergenceError) == (code == -4)
