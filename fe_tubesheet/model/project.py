"""The entries of a report's title block. None of them changes a result."""

import datetime
from typing import Annotated, Any

from pydantic import BeforeValidator, StringConstraints

from .input.omitted import absent
from .input.table import Table


def _as_text(value: Any) -> Any:
    """Returns a number or a date as text, since a study often gives them without quotes."""
    is_plain = isinstance(value, int | float | datetime.date) and not isinstance(value, bool)
    return str(value) if is_plain else value


Entry = Annotated[
    str,
    StringConstraints(strip_whitespace=True, max_length=200),
    BeforeValidator(_as_text, json_schema_input_type=str | float),
]


class Project(Table):
    """The entries of a report's title block. Signatures and their dates are left blank.

    Attributes:
        client: The client's name.
        item: The equipment's name or tag.
        job: The job's number.
        revision: The report's revision.
        date: The report's date.
        prepared: The name of the person who prepared the report.
        checked: The name of the person who checked it.
        approved: The name of the person who approved it.
    """

    client: Entry = absent("Its field in the title block is blank.", "")
    item: Entry = absent("Its field in the title block is blank.", "")
    job: Entry = absent("Its field in the title block is blank.", "")
    revision: Entry = absent("Its field in the title block is blank.", "")
    date: Entry = absent("Its field in the title block is blank.", "")
    prepared: Entry = absent("Its field in the title block is blank.", "")
    checked: Entry = absent("Its field in the title block is blank.", "")
    approved: Entry = absent("Its field in the title block is blank.", "")
