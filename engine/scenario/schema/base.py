"""The limits and the types of value that every part of the schema shares."""

from typing import Annotated, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from engine.scenario.schema.declaration import Group
from engine.scenario.schema.formats import Contents, stated

MAX_RETAILERS = 1_000_000
MAX_PRODUCTS = 500
MAX_SUPPLIERS = 500
# Retailers times products, or times suppliers if there are more of those.
MAX_DEMANDS = 5_000_000
MAX_SITES = 1_000
MAX_WAREHOUSES = 200
MAX_LANES = 1_000_000
MAX_MAGNITUDE = 1e12
MAX_COORDINATE = 1e9
MAX_DAYS = 3_650

Text = Annotated[str, Field(max_length=1000)]
Amount = Annotated[float, Field(ge=0, le=MAX_MAGNITUDE)]
Positive = Annotated[float, Field(gt=0, le=MAX_MAGNITUDE)]
Coordinate = Annotated[float, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]

# JSON does not tell 3 from 3.0, so a whole number may be written either way.
WHOLE = BeforeValidator(lambda n: int(n) if isinstance(n, float) and n.is_integer() else n)

STRICT = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


class Section(BaseModel):
    model_config = STRICT | ConfigDict(frozen=True)

    # The panel's group for those of its settings that name none.
    panel_group: ClassVar[Group] = Group.ADVANCED
    # Stands before its settings' names in Excel.
    excel_prefix: ClassVar[str] = ""

    def contents(self) -> Contents:
        """Return the section's keys and values as a file holds them."""
        return {key: _plain(value) for key, value in stated(self).items()}


def _plain(value: object) -> object:
    if isinstance(value, tuple):
        return [_plain(entry) for entry in value]
    return value.contents() if isinstance(value, Section) else value
