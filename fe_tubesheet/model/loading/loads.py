"""Pressures and temperatures that act together, and the order in which they come."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, model_validator

from ..input.omitted import absent, left_open
from ..input.table import Table
from ..input.units import Count, Film, Force, Number, Pressure, Temperature, Time

MOST_TIMES = 200
Name = Annotated[str, Field(min_length=1, max_length=200)]
PASS_TABLES = ("pass_temperatures", "pass_tube_temperatures")  # their keys are the user's text


def rising(values: tuple[float, ...]) -> tuple[float, ...]:
    for first, second in pairwise(values):
        if second <= first:
            raise ValueError(f"must rise, and {second:g} comes after {first:g}")
    return values


def _as_history(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [[0, given]]


def _in_order(history: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if any(later < time for (time, _), (later, _) in pairwise(history)):
        raise ValueError("must list [time, temperature] in order of time")
    return history


Times = Annotated[
    tuple[Time, ...], Field(min_length=1, max_length=MOST_TIMES), AfterValidator(rising)
]
# One temperature, or pairs of time and temperature.
History = Annotated[
    tuple[tuple[Time, Temperature], ...],
    Field(min_length=1, max_length=MOST_TIMES),
    BeforeValidator(
        _as_history, json_schema_input_type=Temperature | list[tuple[Time, Temperature]]
    ),
    AfterValidator(_in_order),
    PlainSerializer(lambda pairs: pairs[0][1] if len(pairs) == 1 else pairs),
]


def both(entry: Any) -> Any:
    """The type of a pair, for which one value may stand."""
    return Annotated[
        tuple[entry, entry],
        BeforeValidator(
            lambda given: given if isinstance(given, list | tuple) else [given, given],
            json_schema_input_type=entry | tuple[entry, entry],
        ),
        PlainSerializer(lambda pair: pair[0] if pair[0] == pair[1] else pair),
    ]


FaceTemperatures: Any = both(Temperature)


def same_name(first: str, second: str) -> bool:
    """A pass is found by its name in any letter case, as a key is."""
    return first.strip().casefold() == second.strip().casefold()


class _ByPass(dict[str, Any]):
    """It can be hashed, as every other value of a frozen table can."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


def _by_pass(given: dict[str, Any]) -> _ByPass:
    if not given:
        raise ValueError("must give a temperature for each pass")
    for name in given:
        if sum(same_name(name, other) for other in given) > 1:
            raise ValueError(f'names the pass "{name}" twice')
    return _ByPass(given)


def _a_table(given: Any) -> Any:
    if not isinstance(given, Mapping):
        raise ValueError("must be a table by pass, such as { inlet = 120, outlet = 260 }")
    return given


PassHistories = Annotated[dict[Name, History], BeforeValidator(_a_table), AfterValidator(_by_pass)]
PassTemperatures = Annotated[
    dict[Name, Temperature], BeforeValidator(_a_table), AfterValidator(_by_pass)
]


def _of_pass(table: Mapping[str, Any], name: str) -> Any:
    return next(value for key, value in table.items() if same_name(key, name))


def pass_fluid(name: str) -> str:
    """A pass's key among a load case's fluids."""
    return f"pass {name.strip().casefold()}"


class RearTemperatures(Table):
    """Those of a load case that differ at the rear sheet. The tubes' and the shell's are means."""

    plate_temperature: FaceTemperatures | None = absent("It does not differ from the front's.")
    channel_temperature: Temperature | None = absent("It does not differ from the front's.")
    tube_side_temperature: History | None = absent("It does not differ from the front's.")
    shell_side_temperature: History | None = absent("It does not differ from the front's.")
    pass_temperatures: PassHistories | None = absent("It does not differ from the front's.")


class LoadCase(Table):
    """The holes are at tube-side pressure unless told otherwise.

    Give the metal's temperatures, or the fluids' for conduction to find them.
    """

    name: Name
    type: Literal["design", "operating", "test"] | None = absent(
        "The case is neither a test nor relieved of the design limits, and its temperatures "
        "strain the metal."
    )
    tube_side_pressure: Pressure = absent("That side has no pressure.", 0.0)
    shell_side_pressure: Pressure = absent("That side has no pressure.", 0.0)
    hole_pressure: Pressure | None = absent("The holes have no pressure but the tube side's.")
    plate_temperature: FaceTemperatures | None = absent(
        "The plate has no temperature of its own. It takes the shell's, or else the channel's."
    )
    channel_temperature: Temperature | None = absent(
        "The channel does not differ from the plate's tube-side face."
    )
    shell_temperature: Temperature | None = left_open(
        "The shell takes that of the plate's face. In a fixed exchanger, a heated case's checks "
        "are open unless it gives both fluids."
    )
    tube_temperature: Temperature | None = left_open(
        "The tubes take the plate's mean, or what the films give them between two fluids. In a "
        "fixed exchanger, a heated case with neither has open checks."
    )
    tube_side_temperature: History | None = left_open(
        "That side is insulated. In a fixed exchanger, a case with one fluid has open checks."
    )
    shell_side_temperature: History | None = left_open("As tube_side_temperature.")
    pass_temperatures: PassHistories | None = absent("The passes are equally hot.")
    pass_tube_temperatures: PassTemperatures | None = absent(
        "Each pass's tubes have no temperature but that which the films give them."
    )
    times: Times | None = absent("The case is steady.")
    rear: RearTemperatures | None = absent("The rear sheet is as hot as the front.")

    @model_validator(mode="after")
    def _whole_side_or_by_pass(self) -> Self:
        if self.pass_temperatures and self.tube_side_temperature:
            raise ValueError("gives both pass_temperatures and tube_side_temperature. Give one")
        if self.pass_tube_temperatures and self.tube_temperature is not None:
            raise ValueError("gives both pass_tube_temperatures and tube_temperature. Give one")
        if self.pass_tube_temperatures and not self.pass_temperatures:
            raise ValueError("gives pass_tube_temperatures, which needs pass_temperatures")
        return self

    @model_validator(mode="after")
    def _one_way_to_heat(self) -> Self:
        metal = (self.plate_temperature, self.channel_temperature, self.shell_temperature)
        if self.fluids and any(value is not None for value in metal):
            raise ValueError(
                "gives both fluid and metal temperatures. Only tube_temperature can go with "
                f"{'pass_temperatures' if self.pass_temperatures else 'tube_side_temperature'} "
                "and shell_side_temperature"
            )
        changes = any(len(history) > 1 for history in self.fluids.values())
        if changes != (self.times is not None):
            raise ValueError(
                "is a transient only with both times to report at, and a fluid's temperature as "
                "pairs of [time, temperature]"
            )
        if self.times and not self.operating:
            raise ValueError(f'is a transient, so its type must be "operating", not "{self.type}"')
        return self

    @property
    def pressure_in_holes(self) -> float:
        return self.tube_side_pressure if self.hole_pressure is None else self.hole_pressure

    def pressure(self, side: str) -> float:
        return self.tube_side_pressure if side == "channel" else self.shell_side_pressure

    @property
    def fluids(self) -> dict[str, tuple[tuple[float, float], ...]]:
        """By side, or for a pass by its `pass_fluid`."""
        given = {"channel": self.tube_side_temperature, "shell": self.shell_side_temperature}
        for name, history in (self.pass_temperatures or {}).items():
            given[pass_fluid(name)] = history
        return {side: history for side, history in given.items() if history}

    def fluid_temperatures(self, time: float) -> dict[str, float]:
        """At a step, the value before it. With passes, the channel's is the hottest of them."""
        found = {
            side: float(np.interp(-time, -np.array(history)[::-1, 0], np.array(history)[::-1, 1]))
            for side, history in self.fluids.items()
        }
        if self.pass_temperatures:
            found["channel"] = max(found[pass_fluid(name)] for name in self.pass_temperatures)
        return found

    def with_rear_fluid(self) -> "LoadCase":
        """With the rear's tube-side fluid, in whichever of the two ways each end gives its own."""
        rear = self.rear or RearTemperatures()
        whole, by_pass = rear.tube_side_temperature, rear.pass_temperatures
        if not (whole or by_pass):
            return self
        if whole and self.pass_temperatures and not by_pass:
            whole, by_pass = None, _ByPass(dict.fromkeys(self.pass_temperatures, whole))
        return self.model_copy(
            update={"tube_side_temperature": whole, "pass_temperatures": by_pass}
        )

    def in_pass(self, name: str) -> "LoadCase":
        """This case, with the whole tube side as hot as that pass."""
        if not self.pass_temperatures:
            return self
        update: dict[str, Any] = dict.fromkeys(PASS_TABLES)
        update["tube_side_temperature"] = _of_pass(self.pass_temperatures, name)
        if self.pass_tube_temperatures:
            update["tube_temperature"] = _of_pass(self.pass_tube_temperatures, name)
        return self.model_copy(update=update)

    @property
    def passes_differ(self) -> bool:
        tables = (self.pass_temperatures or {}, self.pass_tube_temperatures or {})
        return any(len(set(table.values())) > 1 for table in tables)

    @property
    def given_tube_temperatures(self) -> list[float]:
        """Of the tubes' metal: none, one, or one for each pass."""
        if self.tube_temperature is not None:
            return [self.tube_temperature]
        return list((self.pass_tube_temperatures or {}).values())

    @property
    def temperatures(self) -> list[float]:
        """Every one that the case gives, of metal or fluid, at any time."""
        metals = (self.channel_temperature, self.shell_temperature, *self.given_tube_temperatures)
        return [
            *(self.plate_temperature or ()),
            *(value for value in metals if value is not None),
            *(value for history in self.fluids.values() for _, value in history),
        ]

    @property
    def thermal(self) -> bool:
        """Whether a temperature picks the metals' properties."""
        return bool(self.temperatures)

    @property
    def operating(self) -> bool:
        return self.type == "operating" or (self.type is None and self.thermal)

    @property
    def strained(self) -> bool:
        """Whether the metal expands with its temperature too."""
        return self.thermal and self.operating

    def metal_temperatures(
        self, assembly: float, time: float = 0.0, tube_side_share: float | None = None
    ) -> dict[str, float]:
        """Of the plate's faces, the cylinders and the tubes, with docs/tubesheet.md's defaults.

        With passes, they are those of the hottest pass. Between two fluids, the tubes take
        `tube_side_share` of the tube side's temperature, or else half.
        """
        fluids = self.fluid_temperatures(time)
        channel = fluids.get("channel", self.channel_temperature)
        shell = fluids.get("shell", self.shell_temperature)
        uniform = next(value for value in (shell, channel, assembly) if value is not None)
        faces = self.plate_temperature or (fluids.get("channel", uniform), uniform)
        share = tube_side_share if fluids and tube_side_share is not None else 0.5
        tubes = faces[1] + share * (faces[0] - faces[1])
        return {
            "tube_face": faces[0],
            "shell_face": faces[1],
            "channel": faces[0] if channel is None else channel,
            "shell": faces[1] if shell is None else shell,
            "tubes": max(self.given_tube_temperatures, default=tubes),
        }

    def with_pressures_of(self, other: "LoadCase") -> "LoadCase":
        """Returns this case's temperatures with the other's pressures, named after both."""
        pressures = other.model_dump(include={"tube_side_pressure", "shell_side_pressure"})
        return self.model_copy(update=pressures | {"name": f"{self.name}, {other.name}"})

    def pressures_times(self, factor: float) -> "LoadCase":
        names = ("tube_side_pressure", "shell_side_pressure", "hole_pressure")
        return self.model_copy(
            update={n: getattr(self, n) and factor * getattr(self, n) for n in names}
        )

    @property
    def pressures(self) -> tuple[float, float, float]:
        return self.tube_side_pressure, self.shell_side_pressure, self.pressure_in_holes


class BoltedCase(LoadCase):
    """A load case with its own bolt load. The assessment makes these, and a study file cannot."""

    bolt_load: Force


class Films(Table):
    """The holes have the tube-side fluid. A bore has its face's coefficient by default."""

    tube_face: Film
    shell_face: Film
    holes: Film
    channel_bore: Film | None = absent("It does not differ from the tube-side face's.")
    shell_bore: Film | None = absent("It does not differ from the shell-side face's.")


class Stage(Table):
    """Goes to `factor` times a load case in `ramp` hours, and stays there for `hold` hours."""

    load_case: Name
    factor: Number = absent("The load case is not scaled.", 1.0)
    ramp: Time = absent("The load comes on at once.", 0.0)
    hold: Time = absent("The load is not held.", 0.0)
    # Fields to keep in each of the two.
    steps: Annotated[Count, Field(le=50)] = absent("No further fields are kept.", 1)
