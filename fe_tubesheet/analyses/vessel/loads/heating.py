"""The metal's temperatures in a load case: as given, or by conduction from the fluids."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ....errors import InputError, warn
from ....fem.heat import Conductor, Properties
from ....fem.space import Weights
from ....meshing.outline.profile import CHANNEL, PARTS, SHELL
from ....model.input.table import listed
from ....model.loading.loads import LoadCase, pass_fluid
from ....model.loading.pass_loads import pass_faults
from ....model.perforation.passes import PassMap
from ....model.tubesheet import Tubesheet
from ....model.vessel.sides import SIDES, SideName
from ..model import Vessel
from . import by_pass
from .instants import HOUR, integration_instants, kinks, turning_points
from .loading import Heat, tube_temperatures, unequal_passes
from .shell_lag import ShellWall

OVERSHOOT = 0.02  # of the fluids' range, beyond which the mesh has not followed them
EVEN_LIGAMENT = 0.5  # the Biot number up to which a ligament is evenly hot
SETTLED = 0.005  # of that range, from the final steady state


def require_thermal(sheet: Tubesheet, cases: Sequence[LoadCase]) -> None:
    """Raises an InputError if the cases' temperatures need properties that are not given."""
    if faults := list(pass_faults(sheet, cases)):
        raise InputError("\n".join(faults))
    expands = any(case.strained for case in cases)
    conducts = any(case.fluids for case in cases)
    stores = any(case.times for case in cases)
    needs = {"expansion": expands, "conductivity": conducts}
    needs |= {"density": stores, "specific_heat": stores}
    missing = ["films"] if conducts and sheet.films is None else []
    meshed = ["plate", *sheet.cylinders, *(["cladding"] if sheet.cladding else [])]
    for part in [*meshed, "tubes", "shell"] if sheet.has_straight_tubes else meshed:
        for name in needs if part in meshed else ["expansion"]:
            if needs[name] and not sheet.metal_of(part).has(name):
                missing.append(f"{sheet.material_key(part)}.{name}")
    if missing:
        raise InputError(
            f"The load cases' temperatures need {listed(list(dict.fromkeys(missing)))}."
        )
    for case in (case for case in cases if case.fluids and sheet.films):
        if not any(any(_coefficients(sheet, side)) for side in _wetted_sides(case)):
            raise InputError(
                f'In load case "{case.name}" no fluid reaches the metal: its films are all 0.'
            )


def _wetted_sides(case: LoadCase) -> list[SideName]:
    return [side for side in SIDES if side in case.fluid_temperatures(0)]


def _coefficients(sheet: Tubesheet, side: str) -> tuple[float, float, float]:
    """Returns a side's film coefficients on the face, the bore and the holes [W/(mm² K)]."""
    films = sheet.films
    assert films
    face, bore = (
        (films.tube_face, films.channel_bore)
        if side == "channel"
        else (films.shell_face, films.shell_bore)
    )
    return (
        face / 1e6,
        (face if bore is None else bore) / 1e6,
        films.holes / 1e6 * (side == "channel"),
    )


def _properties(vessel: Vessel, conductivity_ratio: float) -> Properties:
    """Returns the thermal properties. `conductivity_ratio` scales the core's in its plane."""
    sheet, dim = vessel.sheet, vessel.space.mesh.dim
    metals = {number: sheet.metal_of(PARTS[number]) for number in np.unique(vessel.material)}
    shares = np.where(
        vessel.core[:, None], [*[conductivity_ratio] * (dim - 1), vessel.solidity], 1.0
    )

    def of(name: str, temperature: np.ndarray) -> np.ndarray:
        values = np.empty(temperature.shape)
        for number, metal in metals.items():
            values[vessel.material == number] = metal.at(
                name, temperature[vessel.material == number]
            )
        return values

    return Properties(
        lambda at: of("conductivity", at)[..., None] * shares[:, None] / 1e3,
        lambda at: of("density", at) * of("specific_heat", at) * shares[:, -1:] / 1e9,
        not any(
            m.varies(name) for m in metals.values() for name in ("conductivity", "specific_heat")
        ),
    )


def _biot_number(vessel: Vessel, film: float, temperature: float) -> float:
    """Returns the Biot number of the metal round each hole of an equivalent solid."""
    sheet, void = vessel.sheet, 1 - vessel.solidity
    radius = float(sheet.holes.diameters[vessel.core_holes].mean()) / 2
    conductivity = float(sheet.material.at("conductivity", temperature)) / 1e3
    # The mean temperature of a ring that takes up heat evenly, from its bore's.
    depth = radius * (-math.log(void) / (2 * (1 - void) ** 2) - (3 - void) / (4 * (1 - void)))
    return film * depth / conductivity


def _core_film(vessel: Vessel, film: float, temperature: float) -> float:
    """Returns the holes' film per unit volume of core, in series with the metal [W/(mm³ K)]."""
    radius = float(vessel.sheet.holes.diameters[vessel.core_holes].mean()) / 2
    return 2 * (1 - vessel.solidity) / radius * film / (1 + _biot_number(vessel, film, temperature))


def peak_doubt(vessel: Vessel, case: LoadCase, heats: Sequence[Heat]) -> str | None:
    """Returns why the model misses the thermal stress at a wetted surface, and warns of it."""
    doubt = None
    if vessel.core.any() and "channel" in _wetted_sides(case):
        film = _coefficients(vessel.sheet, "channel")[2]
        if _biot_number(vessel, film, case.fluid_temperatures(0)["channel"]) > EVEN_LIGAMENT:
            doubt = (
                "The holes' film is strong enough to make the temperature vary across a ligament. "
                "An equivalent solid has only its mean: use solid_3d for the peak thermal stress."
            )
            warn(doubt)
    if not all(heat.resolved for heat in heats):
        coldest, hottest = _fluid_range(case)
        doubt = (
            f'In load case "{case.name}" the mesh is too coarse for the skin that the fluids heat '
            f"or cool, and the metal's temperature went outside their {coldest:g} to {hottest:g} "
            "°C. It is held within them. Raise mesh.refinement for the peak stress."
        )
        warn(doubt)
    return doubt


def _films(vessel: Vessel, case: LoadCase) -> dict[str, list[Weights]]:
    space, surfaces = vessel.space, vessel.surfaces
    films: dict[str, list[Weights]] = {}
    for side in _wetted_sides(case):
        if side == "channel" and (passes := unequal_passes(vessel, case)):
            films |= _pass_films(vessel, case, passes)
            continue
        face, bore, holes = _coefficients(vessel.sheet, side)
        wetted = [(surfaces.faces[side], face), (surfaces.bores[side], bore)]
        if vessel.solid:
            wetted += [(vessel.solid.holes, holes), (vessel.solid.steps, holes)]
        films[side] = parts = []
        for faces, film in wetted:
            elements, matrices = space.face_weights(faces)
            parts.append(
                (
                    elements,
                    film
                    * matrices
                    * np.where(vessel.core[elements], vessel.solidity, 1)[:, None, None],
                )
            )
        if holes and vessel.core.any():
            film = _core_film(vessel, holes, case.fluid_temperatures(0)[side])
            parts.append(space.element_weights(np.flatnonzero(vessel.core), film))
    return films


def _pass_films(vessel: Vessel, case: LoadCase, passes: PassMap) -> dict[str, list[Weights]]:
    """Returns the tube side's film weights, by the fluid of each pass."""
    assert vessel.solid
    space = vessel.space
    surfaces = vessel.surfaces
    solid = vessel.solid
    face, bore, holes = _coefficients(vessel.sheet, "channel")
    metal = np.where(vessel.core, vessel.solidity, 1.0)  # of each element's face
    wetted = [
        (by_pass.face_weights(space, surfaces.faces["channel"], passes), face * metal),
        (by_pass.face_weights(space, surfaces.bores["channel"], passes), bore * metal),
        (by_pass.face_weights(space, solid.steps, passes), holes * metal),
        (by_pass.hole_weights(space.face_weights(solid.holes), solid.hole, passes), holes * metal),
    ]
    films: dict[str, list[Weights]] = {pass_fluid(name): [] for name in passes.names}
    if holes and vessel.core.any():
        film = _core_film(vessel, holes, case.fluid_temperatures(0)["channel"])
        in_core = by_pass.element_weights(space, np.flatnonzero(vessel.core), passes)
        wetted.append((in_core, np.full(len(metal), film)))
    for shared, of_elements in wetted:
        for parts, (elements, matrices) in zip(films.values(), shared, strict=True):
            parts.append((elements, matrices * of_elements[elements, None, None]))
    return films


def heat_states(
    vessel: Vessel, case: LoadCase, conductivity_ratio: float, refinement: float
) -> list[Heat]:
    """Returns a case's states of temperature: none if it has none, and one if it is steady.

    A transient has one for each listed time, and for every other instant that may be the worst.
    """
    if not case.thermal:
        return []
    given = vessel.sheet.metal_temperatures(case)
    if not case.fluids:
        return [Heat(None, _as_given(vessel, given), given["tubes"], given["shell"])]
    conductor = Conductor(
        vessel.space, _properties(vessel, conductivity_ratio), _films(vessel, case)
    )
    if case.times is None:
        nodes = conductor.steady(case.fluid_temperatures(0))
        found = [Heat(None, nodes, tube_temperatures(vessel, case), given["shell"])]
    else:
        history = _transient(vessel, case, conductor, refinement)
        found = turning_points(history, with_tubes=vessel.sheet.has_straight_tubes)
    found = [_within_fluids(case, heat) for heat in found]
    return [replace(heat, nodes=heat.nodes[vessel.space.mesh.elements]) for heat in found]


def _as_given(vessel: Vessel, given: dict[str, float]) -> np.ndarray:
    """Returns each element's nodal temperatures: linear through the plate, uniform in a wall."""
    mesh, part = vessel.space.mesh, vessel.surfaces.part[:, None]
    faces = [given["tube_face"], given["shell_face"]]
    plate = np.interp(mesh.points[mesh.elements, -1], [0, vessel.sheet.thickness], faces)
    return np.select([part == CHANNEL, part == SHELL], [given["channel"], given["shell"]], plate)


def _fluid_range(case: LoadCase) -> tuple[float, float]:
    values = [value for history in case.fluids.values() for _, value in history]
    return min(values), max(values)


def _within_fluids(case: LoadCase, heat: Heat) -> Heat:
    """Returns the state with its temperatures clipped to the fluids' range.

    Quadratic elements overshoot beside a heated skin that is thinner than they are.
    """
    coldest, hottest = _fluid_range(case)
    nodes = heat.nodes.clip(coldest, hottest)
    overshoot = abs(nodes - heat.nodes).max()
    return replace(heat, nodes=nodes, resolved=overshoot <= OVERSHOOT * (hottest - coldest) + 1e-6)


def _transient(
    vessel: Vessel, case: LoadCase, conductor: Conductor, refinement: float
) -> Iterator[Heat]:
    """Yields the state at each step until the metal has settled, with one value for each node."""
    assert case.times
    sheet = vessel.sheet
    shell = ShellWall(sheet, case, _coefficients(sheet, "shell")[1])
    last_change = kinks(case)[-1]
    final = conductor.steady(case.fluid_temperatures(last_change + 1))
    coldest, hottest = _fluid_range(case)
    settled = SETTLED * (hottest - coldest) + 1e-6

    hours = {time * HOUR: time for time in integration_instants(sheet, case, refinement)}
    steps = conductor.transient(
        lambda seconds: case.fluid_temperatures(hours.get(seconds, seconds / HOUR)), list(hours)
    )
    for time, nodes in zip(hours.values(), steps, strict=True):
        tubes = tube_temperatures(vessel, case, time)
        heat = Heat(time, nodes, tubes, shell.temperature(time), listed=time in case.times)
        yield heat
        to_come = max(abs(nodes - final).max(), abs(heat.shell - shell.final_temperature))
        if time > last_change and time >= case.times[-1] and to_come <= settled:
            return
