import numpy as np
import pytest
from samples import STUDIES, solved
from scipy.integrate import solve_bvp

from fe_tubesheet import load_study

STUDY = STUDIES / "double_tubesheet.toml"
PSI, LBF = 0.006894757293168, 4.4482216152605
CASE = {
    "name": "all",
    "tube_side_pressure": "100 psi",
    "gap_pressure": "150 psi",
    "shell_side_pressure": "30 psi",
    "temperature_rise": ["100 degF", "120 degF"],
    "temperature_gradient": ["20 degF", "-10 degF"],
    "tube_temperature_rise": "3 degF",
}
# In inches and pounds: Soler's example, with its tubes' ends following θ.
E, NU, GAP, RADIUS, AREA = 9e6, 0.28, 0.5, 20, 1.25**2 * np.sqrt(0.75)
METAL, INERTIA = np.pi / 4 * (1 - 0.902**2), np.pi / 64 * (1 - 0.902**4)
STRETCH, CURL = (
    np.array([[9.3e-6 * 100], [6.3e-6 * 120]]),
    np.array([[9.3e-6 * 20], [-6.3e-6 * 10]]),
)


def hoop_resultants(r, n, m, u, theta):
    return E * (u / r - STRETCH) + NU * n, E / 12 * (theta / r - CURL) + NU * m


def twelve_equations(r, state):
    v, n, m, u, theta, w = state.reshape(6, 2, -1)
    # A short beam with shear, by its flexibility: the sway that its ends' turns do not explain.
    sway = (u[1] - theta[1] / 2) - (u[0] + theta[0] / 2) - GAP * (theta[0] + theta[1]) / 2
    shear = sway / (GAP**3 / (12 * 30e6 * INERTIA) + GAP / (30e6 / 2.6 * METAL / 2))
    bending = 30e6 * INERTIA * (theta[1] - theta[0]) / GAP
    far, factor = u[1] + theta[1] / 2, 2 * 30e6 * INERTIA / 40**3
    push, twist = factor * (3.75 * far + 90 * theta[1]), factor * (90 * far + 2800 * theta[1])
    in_gap, beyond = (
        30e6 * METAL * ((w[1] - w[0]) / GAP - 27e-6),
        30e6 * METAL * (-w[1] / 200 - 27e-6),
    )
    inside, outside = 1 - np.pi * 0.902**2 / 4 / AREA, 1 - np.pi / 4 / AREA
    q = np.array(
        [100 * inside - 150 * outside + in_gap / AREA, 120 * outside + (beyond - in_gap) / AREA]
    )
    radial = np.array([shear, -shear - push]) / AREA
    lever = shear * (GAP + 1) / 2
    couple = np.array([lever + bending, lever - bending - twist - push / 2]) / AREA
    hoop_n, hoop_m = hoop_resultants(r, n, m, u, theta)
    return np.vstack(
        [
            q - v / r,
            (hoop_n - n) / r - radial,
            (hoop_m - m) / r - v - couple,
            (n - NU * hoop_n) / E + STRETCH,
            12 * (m - NU * hoop_m) / E + CURL,
            -theta - 1.2 * v / (E / (2 + 2 * NU)),
        ]
    )


@pytest.mark.parametrize(
    ("edge", "springs"), [("clamped", None), ("pinned", None), ("springs", (2e5, 1e5, 3e5))]
)
def test_all_twelve_variables_agree_with_collocation(edge, springs):
    sizes, start = np.repeat([100, 100, 100, 1e-2, 1e-3, 1e-3], 2)[:, None], 1e-3

    def conditions(centre, rim):
        v, n, m, u, theta, w = (centre[:, None] * sizes).reshape(6, 2, 1)
        hoop_n, hoop_m = hoop_resultants(start, n, m, u, theta)
        regular = [v, n - hoop_n, m - hoop_m]
        v, n, m, u, theta, w = (rim[:, None] * sizes).reshape(6, 2, 1)
        held = [n, 1e5 * w, 1e5 * theta if edge == "clamped" else m]
        if springs:
            held = [v - springs[0] * w, n + springs[1] * u, m + springs[2] * theta]
        return np.ravel(regular + held) / 100

    r = np.union1d(np.geomspace(start, 1, 30), np.linspace(1, RADIUS, 300))
    exact = solve_bvp(
        lambda r, z: twelve_equations(r, z * sizes) / sizes,
        conditions,
        r,
        np.zeros((12, len(r))),
        tol=1e-5,
        max_nodes=20000,
    )
    assert exact.success
    given = springs and {
        "axial": springs[0] * PSI,
        "radial": springs[1] * PSI,
        "rotational": springs[2] * LBF,
    }
    radial = solved(
        "double_tubesheet",
        edge=edge,
        edge_springs=given,
        load_case=[CASE],
        allowable_stress=None,
        tubes__material__expansion="9e-6/degF",
    ).lists["radial"]
    expected = exact.sol(np.maximum([record["radius"] / 25.4 for record in radial], start)) * sizes
    units = {"v": LBF / 25.4, "nr": LBF / 25.4, "mr": LBF, "u": 25.4, "theta": 1, "w": 25.4}
    found = [
        [record[f"{name}{n}"] / unit for record in radial]
        for name, unit in units.items()
        for n in (1, 2)
    ]
    assert (abs(found - expected).max(axis=1) / abs(expected).max(axis=1)).max() < 1e-3


def test_the_smallest_gap_just_meets_the_allowable_stress():
    row = solved("double_tubesheet").rows[1]
    assert row["gap_eq1"] == pytest.approx(25.4 * np.sqrt(3 * 30e6 * 3e-4 * 20 / 20000))
    again = solved("double_tubesheet", gap=row["smallest_gap"], allowable_stress=None).rows[1]
    assert again["tube_stress_intensity"] == pytest.approx(20000 * PSI, rel=1e-3)


def test_a_wide_gap_tends_to_equation_1():
    row = solved("double_tubesheet", gap="40 in", allowable_stress=None).rows[1]
    assert row["tube_moment"] == pytest.approx(row["tube_moment_eq1"], rel=0.03)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("gap=0", "gap must be greater than 0"),
        ("gap=-1 in", "gap must be greater than 0"),
        ("tubes.wall=0.6 in", "tubes.wall (15.24 mm) must be thinner than the tube's radius"),
        ("edge=springs", "needs edge_springs"),
        ("load_case.1.tube_temperature_rise=5", "needs tubes.material.expansion"),
    ],
)
def test_bad_input_is_refused_by_name(command, setting, message):
    status, _, err = command("run", STUDY, "--set", setting)
    assert (status, message in err) == (2, True)


def test_a_rise_in_fahrenheit_is_a_difference():
    resolved = load_study(STUDY).resolved
    assert resolved["load_case"][1]["temperature_rise"] == pytest.approx(55.5556, rel=1e-5)
    assert resolved["sheet"][0]["material"]["expansion"] == pytest.approx(9.3e-6 * 1.8)
