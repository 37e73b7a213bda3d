import numpy as np
import pytest
from samples import STEEL
from scipy.spatial import KDTree

from fe_tubesheet import Material, Pattern, ResultWarning, solve_cell
from fe_tubesheet.analyses.cell.constants import periodic, repeat_area
from fe_tubesheet.fem import elasticity
from fe_tubesheet.fem.body import ElasticBody, Load
from fe_tubesheet.fem.elastic import solve_elastic
from fe_tubesheet.fem.field import average
from fe_tubesheet.fem.space import Space
from fe_tubesheet.meshing.cells.cell import mesh_cell
from fe_tubesheet.rules.papers import kasahara, rcc_mr
from fe_tubesheet.validation.checks import reference_table


def cell(efficiency, layout="triangular", state="plane_stress", material=STEEL, pitch=25, **more):
    pattern = Pattern(layout=layout, pitch=pitch, ligament_efficiency=efficiency)
    return solve_cell(pattern, material, state, **{"error_estimate": False} | more)


@pytest.mark.parametrize(
    "known", reference_table("cell_in_plane")[::5], ids=lambda row: row["layout"]
)
@pytest.mark.parametrize("refinement", [0.4, 1])
def test_error_estimate_is_not_optimistic(known, refinement):
    found = cell(
        known["ligament_efficiency"], known["layout"], refinement=refinement, error_estimate=True
    )
    references = {
        "e_ratio": known["plane_stress_e_ratio"],
        "nu_eff": known["plane_stress_nu"],
        "scf_pitch_line": known["equibiaxial_scf_pitch_line"],
    }
    for name, reference in references.items():
        rounding = 5e-5 if name.startswith("scf") else 1.5e-6
        assert abs(getattr(found, name) - reference) < 2 * found.errors[name] * reference + rounding


@pytest.mark.parametrize(
    "keys",
    [
        {"layout": "rotated_triangular"},
        {"layout": "diagonal", "angle": 52},
        {"layout": "rectangular", "row_pitch": 30},
        {"repeat": (2, 1), "omit": [(2, 1)]},
    ],
    ids=lambda keys: keys.get("layout", "laned"),
)
@pytest.mark.parametrize(
    ("state", "law", "near"),
    [
        ("plane_stress", elasticity.plane_stress, 1e-6),
        ("generalized_plane_strain", elasticity.isotropic, 2e-4),
    ],
)
def test_the_cell_equals_a_whole_one_that_is_tied_and_solved_in_its_own_state(
    keys, state, law, near
):
    pattern = Pattern(pitch=25, ligament_efficiency=0.3, **keys)
    whole, modulus = mesh_cell(pattern, 0.4), STEEL.youngs_modulus
    space = Space(whole.mesh, "prismatic", mean_strains=tuple(range(6)))
    forces = np.zeros((6, *space.element_dofs.shape))
    forces[:, 0, -6:] = repeat_area(pattern) * np.eye(6)
    body = ElasticBody.uniform(space, law(modulus, 0.3))
    solved = list(solve_elastic(body, periodic(space, whole), [Load(each) for each in forces]))
    s = modulus * np.array([each.displacement[space.mean_dofs] for each in solved])

    found = solve_cell(pattern, STEEL, state, refinement=0.4, error_estimate=False)
    constants = found.e_ratio, found.e_ratio_y, found.ez_ratio, found.g_ratio
    constants += found.gz_ratio_y, found.gz_ratio
    assert constants == pytest.approx([1, 1, 1, 2.6, 2.6, 2.6] / np.diag(s), rel=near)
    for name, load in (("uniaxial_x", 0), ("shear", 3)):
        field, e = found.fields[name], s[load] / modulus
        apart, node = KDTree(space.points).query(field.points)
        assert apart.max() < 1e-6 and len(node) == len(space.points)
        uniform = [[e[0], e[3] / 2, 0], [e[3] / 2, e[1], 0], [0, 0, 0]]
        moved = space.nodal(solved[load].displacement) + space.points @ uniform
        stress = average(whole.mesh.elements, solved[load].element_stress)
        assert (
            abs(field.displacement - (moved - moved.mean(axis=0))[node]).max() < near * moved.max()
        )
        assert abs(field.stress - stress[node]).max() < 200 * near * abs(stress).max()
        first, second = (
            field.points[field.cells[:, n]] - field.points[field.cells[:, 0]] for n in (1, 3)
        )
        assert (np.cross(first, second)[:, 2] > 0).all()


def test_triangular_pattern_is_isotropic():
    found = cell(0.23)
    assert found.e_ratio_diagonal == pytest.approx(found.e_ratio, rel=1e-8)
    assert found.g_ratio == pytest.approx(found.e_ratio * 1.3 / (1 + found.nu_eff), rel=1e-8)


def test_square_diagonal_follows_from_the_turned_compliance():
    (known,) = (
        row
        for row in reference_table("cell_in_plane")
        if (row["layout"], row["ligament_efficiency"]) == ("square", 0.2)
    )
    e, nu, g = (known[f"plane_stress_{name}"] for name in ("e_ratio", "nu", "g_over_e"))
    modulus = 1 / ((1 - nu) / (2 * e) + 1 / (4 * g))
    found = cell(0.2, "square")
    assert found.e_ratio_diagonal == pytest.approx(modulus, rel=5e-4)
    assert found.nu_eff_diagonal == pytest.approx(modulus / (2 * g) - 1, abs=5e-4)


@pytest.mark.parametrize("layout", ["triangular", "square"])
def test_small_holes_meet_the_dilute_limit(layout):
    voids = 1 - Pattern(layout=layout, pitch=1, ligament_efficiency=0.95).solidity
    assert 1 / cell(0.95, layout).e_ratio - 1 == pytest.approx(3 * voids, rel=0.01)


def test_plane_stress_modulus_does_not_depend_on_poissons_ratio():
    # Cherkaev, Lurie and Milton's theorem. It also shifts ν* by E*/E times the change in ν.
    steel, other = cell(0.3), cell(0.3, material=Material(youngs_modulus=7e4, poissons_ratio=0.1))
    assert other.e_ratio == pytest.approx(steel.e_ratio, rel=1e-5)
    assert other.nu_eff == pytest.approx(steel.nu_eff - 0.2 * steel.e_ratio, abs=1e-5)


@pytest.mark.parametrize("pitch", [1e-3, 1e4])
def test_constants_do_not_depend_on_size(pitch):
    assert cell(0.3, pitch=pitch).g_ratio == pytest.approx(cell(0.3).g_ratio, rel=1e-7)


def test_thin_ligaments_have_the_multiplier_of_statics():
    ratios = np.linspace(-1, 1, 9)
    expected = rcc_mr.multiplier_from_statics(ratios)
    np.testing.assert_allclose(cell(0.02).biaxiality_multiplier(ratios), expected, rtol=0.01)


def test_a_fit_warns_outside_its_range():
    with pytest.warns(ResultWarning, match="holds from h/P = 0.2"):
        kasahara.poissons_ratio(0.1)
