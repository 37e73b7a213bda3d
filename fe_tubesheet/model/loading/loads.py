"""Load cases, film coefficients, and the stages of a load history."""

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
    """Returns the values unchanged, and raises a ValueError unless they strictly increase."""
    for first, second in pairwise(values):
        if second <= first:
            raise ValueError(f"must rise, and {second:g} comes after {first:g}")
    return values


def _as_history(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [[0, given]]


def _require_time_order(
    history: tuple[tuple[float, float], ...],
) -> tuple[tuple[float, float], ...]:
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
    AfterValidator(_require_time_order),
    PlainSerializer(lambda pairs: pairs[0][1] if len(pairs) == 1 else pairs),
]


def both(entry: Any) -> Any:
    """Returns the type of a pair of `entry`, in which a single value stands for both."""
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
    """Whether two names of passes are the same, ignoring letter case and outer spaces."""
    return first.strip().casefold() == second.strip().casefold()


class _ByPass(dict[str, Any]):
    """A dictionary by the names of passes that is hashable, as a frozen table's values must be."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


def _by_pass(given: dict[str, Any]) -> _ByPass:
    if not given:
        raise ValueError("must give a temperature for each pass")
    for name in given:
        if sum(same_name(name, other) for other in given) > 1:
            raise ValueError(f'names the pass "{name}" twice')
    return _ByPass(given)


def _require_mapping(given: Any) -> Any:
    if not isinstance(given, Mapping):
        raise ValueError("must be a table by pass, such as { inlet = 120, outlet = 260 }")
    return given


PassHistories = Annotated[
    dict[Name, History], BeforeValidator(_require_mapping), AfterValidator(_by_pass)
]
PassTemperatures = Annotated[
    dict[Name, Temperature], BeforeValidator(_require_mapping), AfterValidator(_by_pass)
]


def _value_for_pass(table: Mapping[str, Any], name: str) -> Any:
    return next(value for key, value in table.items() if same_name(key, name))


def pass_fluid(name: str) -> str:
    """Returns the key of a pass in `LoadCase.fluids`."""
    return f"pass {name.strip().casefold()}"


class RearTemperatures(Table):
    """The temperatures of a load case that differ at the rear tubesheet.

    The tubes and the shell have no entry, because their temperatures are means over the length.

    Attributes:
        plate_temperature: One value, or those of the tube-side and shell-side faces [°C].
        channel_temperature: Metal temperature of the channel [°C].
        tube_side_temperature: The tube-side fluid's temperature [°C], or pairs of time [h] and
            temperature.
        shell_side_temperature: The same for the shell-side fluid.
        pass_temperatures: The same for each tube-side pass, by its name.
    """

    plate_temperature: FaceTemperatures | None = absent("It does not differ from the front's.")
    channel_temperature: Temperature | None = absent("It does not differ from the front's.")
    tube_side_temperature: History | None = absent("It does not differ from the front's.")
    shell_side_temperature: History | None = absent("It does not differ from the front's.")
    pass_temperatures: PassHistories | None = absent("It does not differ from the front's.")


class LoadCase(Table):
    """Pressures [MPa] and temperatures [°C] that act together.

    Give either the metal temperatures, or the fluid temperatures from which conduction finds them.

    Attributes:
        name: The load case's name.
        type: "design", "operating" or "test", each of which has its own limits. Temperatures cause
            no thermal strain in a design case or a test.
        tube_side_pressure: Gauge pressure in the channel [MPa].
        shell_side_pressure: Gauge pressure in the shell [MPa].
        hole_pressure: Gauge pressure on the walls of the holes [MPa].
        plate_temperature: One value, or those of the tube-side and shell-side faces [°C].
        channel_temperature: Metal temperature of the channel [°C].
        shell_temperature: Mean metal temperature of the shell [°C].
        tube_temperature: Mean metal temperature of the tubes [°C].
        tube_side_temperature: The tube-side fluid's temperature [°C]. For a transient, give pairs
            of time [h] and temperature, in which a repeated time is a step.
        shell_side_temperature: The same for the shell-side fluid.
        pass_temperatures: The same for each tube-side pass, by its name, in place of
            `tube_side_temperature`.
        pass_tube_temperatures: Mean metal temperature of each pass's tubes, by its name [°C].
        times: The times at which a transient is reported [h].
        rear: The temperatures that differ at the rear tubesheet.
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
    def _check_pass_keys(self) -> Self:
        if self.pass_temperatures and self.tube_side_temperature:
            raise ValueError("gives both pass_temperatures and tube_side_temperature. Give one")
        if self.pass_tube_temperatures and self.tube_temperature is not None:
            raise ValueError("gives both pass_tube_temperatures and tube_temperature. Give one")
        if self.pass_tube_temperatures and not self.pass_temperatures:
            raise ValueError("gives pass_tube_temperatures, which needs pass_temperatures")
        return self

    @model_validator(mode="after")
    def _check_temperature_keys(self) -> Self:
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
        """Returns the pressure on the "channel" or the "shell" side [MPa]."""
        return self.tube_side_pressure if side == "channel" else self.shell_side_pressure

    @property
    def fluids(self) -> dict[str, tuple[tuple[float, float], ...]]:
        """The fluids' pairs of time [h] and temperature [°C], by side or by `pass_fluid`."""
        given = {"channel": self.tube_side_temperature, "shell": self.shell_side_temperature}
        for name, history in (self.pass_temperatures or {}).items():
            given[pass_fluid(name)] = history
        return {side: history for side, history in given.items() if history}

    def fluid_temperatures(self, time: float) -> dict[str, float]:
        """Returns the temperature of each of the `fluids` [°C] at a time [h].

        At a step, it is the value before the step. With passes, "channel" has the hottest pass's.
        """
        found = {
            side: float(np.interp(-time, -np.array(history)[::-1, 0], np.array(history)[::-1, 1]))
            for side, history in self.fluids.items()
        }
        if self.pass_temperatures:
            found["channel"] = max(found[pass_fluid(name)] for name in self.pass_temperatures)
        return found

    def with_rear_fluid(self) -> "LoadCase":
        """Returns the load case with the rear's tube-side fluid in place of the front's.

        Either end may give one temperature for the whole side, or one for each pass.
        """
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
        """Returns the load case with the whole tube side at the temperatures of one pass."""
        if not self.pass_temperatures:
            return self
        update: dict[str, Any] = dict.fromkeys(PASS_TABLES)
        update["tube_side_temperature"] = _value_for_pass(self.pass_temperatures, name)
        if self.pass_tube_temperatures:
            update["tube_temperature"] = _value_for_pass(self.pass_tube_temperatures, name)
        return self.model_copy(update=update)

    @property
    def passes_differ(self) -> bool:
        """Whether the passes have unequal fluid or tube temperatures."""
        tables = (self.pass_temperatures or {}, self.pass_tube_temperatures or {})
        return any(len(set(table.values())) > 1 for table in tables)

    @property
    def given_tube_temperatures(self) -> list[float]:
        """The tubes' metal temperatures that are given: none, one, or one per pass [°C]."""
        if self.tube_temperature is not None:
            return [self.tube_temperature]
        return list((self.pass_tube_temperatures or {}).values())

    @property
    def temperatures(self) -> list[float]:
        """Every metal and fluid temperature that the load case gives, at any time [°C]."""
        metals = (self.channel_temperature, self.shell_temperature, *self.given_tube_temperatures)
        return [
            *(self.plate_temperature or ()),
            *(value for value in metals if value is not None),
            *(value for history in self.fluids.values() for _, value in history),
        ]

    @property
    def thermal(self) -> bool:
        """Whether the load case has a temperature at which to evaluate material properties."""
        return bool(self.temperatures)

    @property
    def operating(self) -> bool:
        """Whether the type is "operating", or the case has temperatures and no type."""
        return self.type == "operating" or (self.type is None and self.thermal)

    @property
    def strained(self) -> bool:
        """Whether the temperatures also cause thermal strain."""
        return self.thermal and self.operating

    def metal_temperatures(
        self, assembly: float, time: float = 0.0, tube_side_share: float | None = None
    ) -> dict[str, float]:
        """Returns the temperatures of the plate's faces, the cylinders and the tubes [°C].

        Those that are not given take the defaults of docs/tubesheet.md. With passes, they are those
        of the hottest pass.

        Args:
            assembly: The assembly temperature [°C].
            time: The time in a transient [h].
            tube_side_share: The weight of the tube-side fluid in the temperature of tubes that lie
                between two fluids [-]. Without it, the weight is a half.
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
        """Returns the load case with every pressure multiplied by `factor`."""
        names = ("tube_side_pressure", "shell_side_pressure", "hole_pressure")
        return self.model_copy(
            update={n: getattr(self, n) and factor * getattr(self, n) for n in names}
        )

    @property
    def pressures(self) -> tuple[float, float, float]:
        """The tube-side, shell-side and hole pressures [MPa]."""
        return self.tube_side_pressure, self.shell_side_pressure, self.pressure_in_holes


class BoltedCase(LoadCase):
    """A load case with its own bolt load [N]. Only the assessment creates these."""

    bolt_load: Force


class Films(Table):
    """The film coefficients of heat transfer between the fluids and the metal.

    Attributes:
        tube_face: On the plate's tube-side face [W/(m² K)].
        shell_face: On the plate's shell-side face [W/(m² K)].
        holes: In the holes, which hold the tube-side fluid [W/(m² K)].
        channel_bore: On the channel's bore [W/(m² K)].
        shell_bore: On the shell's bore [W/(m² K)].
    """

    tube_face: Film
    shell_face: Film
    holes: Film
    channel_bore: Film | None = absent("It does not differ from the tube-side face's.")
    shell_bore: Film | None = absent("It does not differ from the shell-side face's.")


class Stage(Table):
    """One stage of a load history: a ramp to a multiple of a load case, and then a hold.

    Attributes:
        load_case: The load case's name.
        factor: Factor on its loads [-].
        ramp: Duration of the ramp [h].
        hold: Duration of the hold [h].
        steps: Number of fields to keep in the ramp, and again in the hold.
    """

    load_case: Name
    factor: Number = absent("The load case is not scaled.", 1.0)
    ramp: Time = absent("The load comes on at once.", 0.0)
    hold: Time = absent("The load is not held.", 0.0)
    steps: Annotated[Count, Field(le=50)] = absent("No further fields are kept.", 1)
