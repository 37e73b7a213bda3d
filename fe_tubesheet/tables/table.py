"""Typed columns, rows and tables over the dictionaries that a result folder saves.

A row class declares each column once. Its table class inherits the declarations, so the same
attribute is one value on a row, an array on a table, and the declaration on either class.
"""

from collections.abc import Iterator, Sequence
from typing import Any, Generic, Self, TypeVar, get_args, overload

import numpy as np

Record = dict[str, Any]
Value = TypeVar("Value", covariant=True)
Source = TypeVar("Source", contravariant=True)
RowType = TypeVar("RowType", bound="Row", covariant=True)


class AnyColumn(Generic[Source]):
    """A labelled value of each row, which is either saved or computed from those that are."""

    name: str
    label: str
    unit: str

    def of(self, row: Source) -> Any:
        """Returns the value that a row has in this column."""
        raise NotImplementedError


class Column(AnyColumn["Row"], Generic[Value]):
    """The declaration of a column: its name, type, label and unit.

    The name is that of the attribute that holds it, without the trailing underscore that a
    keyword such as `pass` needs. The unit is empty for text, a count or a ratio. `error` is the
    column that holds this one's estimated error, if there is one.
    """

    def __init__(self, type: type[Value], label: str, unit: str = "", name: str = "") -> None:
        self.type, self.label, self.unit, self.name = type, label, unit, name
        self.error: ErrorColumn | None = None

    def __set_name__(self, owner: object, attribute: str) -> None:
        self.name = attribute.removesuffix("_")

    @overload
    def __get__(self, holder: None, owner: object) -> Self: ...
    @overload
    def __get__(self, holder: "Table[Any]", owner: object) -> np.ndarray: ...
    @overload
    def __get__(self, holder: "Row", owner: object) -> Value: ...
    def __get__(self, holder: Any, owner: object) -> Any:
        return self if holder is None else holder._read(self)

    def __repr__(self) -> str:
        return f"<column {self.name}: {self.label} [{self.unit or '-'}]>"

    def of(self, row: "Row") -> Value:
        return row._read(self)


class OptionalColumn(Column[Value | None]):
    """A column in which a row may have None, even among the rows of one analysis."""

    def __init__(self, type: type[Value], label: str, unit: str = "") -> None:
        super().__init__(type, label, unit)


class ErrorColumn(OptionalColumn[float]):
    """A relative error [-], estimated from a second mesh. It is None without that mesh."""

    def __init__(self, estimated: Column[Any]) -> None:
        super().__init__(float, f"Error of {estimated.label}")
        estimated.error = self


class Row:
    """One record of a table. An attribute is None if the record has no value in that column."""

    def __init__(self, record: Record) -> None:
        self.__dict__["_record"] = record

    _record: Record

    def _read(self, column: Column[Any]) -> Any:
        return self._record.get(column.name)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is read-only, so {name} cannot be set.")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._record == other._record

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._record})"

    @classmethod
    def columns(cls) -> dict[str, Column[Any]]:
        """Returns the declared columns, by their names in the result files."""
        members = (getattr(cls, attribute) for attribute in dir(cls))
        return {member.name: member for member in members if isinstance(member, Column)}

    def to_record(self) -> Record:
        """Returns the row as a dictionary, with its swept and undeclared columns."""
        return dict(self._record)


class Table(Generic[RowType]):
    """A read-only sequence of typed rows, whose columns are numpy arrays of shape (rows,).

    An array is built when it is first used. A missing number is NaN in it, and any other missing
    value is None. `table["plate.thickness"]` gives a column by its name, such as a swept one.
    """

    _row_type: type[RowType]
    _records: Sequence[Record]
    _arrays: dict[str, np.ndarray]

    def __init_subclass__(cls) -> None:
        (cls._row_type,) = get_args(vars(cls)["__orig_bases__"][0])

    def __init__(self, records: Sequence[Record] = ()) -> None:
        self.__dict__.update(_records=records, _arrays={})

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[RowType]:
        return map(self._row_type, self._records)

    @overload
    def __getitem__(self, key: int) -> RowType: ...
    @overload
    def __getitem__(self, key: str) -> np.ndarray: ...
    @overload
    def __getitem__(self, key: slice | np.ndarray) -> Self: ...
    def __getitem__(self, key: int | str | slice | np.ndarray) -> RowType | np.ndarray | Self:
        """Returns a row by its number, a column by its name, or the rows of a slice or a mask."""
        if isinstance(key, str):
            return self._read(self._column(key))
        if isinstance(key, int | np.integer):
            return self._row_type(self._records[key])
        return type(self)([self._records[number] for number in np.arange(len(self))[key]])

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and list(self._records) == list(other._records)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self):,} rows>"

    def _saved_name(self, name: str) -> str:
        """Returns a column's name in the records, and raises KeyError if there is none."""
        if isinstance(declared := getattr(type(self), name, None), Column):
            return declared.name
        if self._records and not any(name in record for record in self._records):
            known = ", ".join(dict.fromkeys(key for record in self._records for key in record))
            raise KeyError(f'{type(self).__name__} has no column "{name}". Choose from: {known}.')
        return name

    def _column(self, name: str) -> Column[Any]:
        name = self._saved_name(name)
        if declared := self._row_type.columns().get(name):
            return declared
        types = {type(record.get(name)) for record in self._records}
        return Column(float if types <= {float, int, type(None)} else object, name, name=name)

    def _read(self, column: Column[Any]) -> np.ndarray:
        if column.name not in self._arrays:
            values = [record.get(column.name) for record in self._records]
            dtype = column.type if column.type in (float, int, bool) else object
            if dtype is not float and None in values:
                dtype = float if dtype is int else object
            self._arrays[column.name] = array = np.array(values, dtype)
            array.flags.writeable = False
        return self._arrays[column.name]

    def where(self, **values: object) -> Self:
        """Returns the rows that have these values, such as `where(model="solid_3d")`.

        Raises:
            KeyError: A name is not one of the table's columns.
        """
        records = self._records
        for name, value in values.items():
            key = self._saved_name(name)
            records = [record for record in records if record.get(key) == value]
        return type(self)(records)

    def to_records(self) -> list[Record]:
        """Returns the rows as the dictionaries that are saved, which `pandas.DataFrame` takes."""
        return [dict(record) for record in self._records]
