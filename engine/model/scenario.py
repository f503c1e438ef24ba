"""A scenario: checked once when it is made, and never changed afterwards."""

import itertools
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
from pydantic import ConfigDict, Field

from engine.errors import Fault, InputError
from engine.model import checks
from engine.model.formats import FORMAT, Contents, lowest_format, upgraded
from engine.model.retailers import OVERRIDES, Retailers, file_keys
from engine.model.schema import Settings, point_keys

# The paper's figures, which stand in wherever a planner has not yet given their own.
PAPER_SETTINGS: Mapping[str, Any] = {
    "economics.price": 200,
    "economics.unit_cost": 50,
    "economics.salvage": 20,
    "economics.shortage_cost": 70,
    "freight.mode": "quantity_distance",
    "freight.direct.fixed": 200,
    "freight.direct.rate": 0.05,
    "freight.inbound.fixed": 200,
    "freight.inbound.rate": 0.03,
    "freight.outbound.fixed": 100,
    "freight.outbound.rate": 0.05,
    "service.level": 0.3,
    "distance.unit": "mi",
}


_site_ids = itertools.count()


class Scenario(Settings):
    """One season's inputs.

    Make one with `engine.load` or `Scenario.from_dict`, and vary it with `with_values`.
    Scenarios are immutable, so they can be shared between threads. Those three and `to_dict`
    are the supported interface.
    """

    model_config = ConfigDict(arbitrary_types_allowed=True)

    retailers: Retailers = Field(exclude=True)
    # Identify the own sites across edits while the program runs; they are not saved.
    site_ids: tuple[int, ...] = Field(exclude=True)

    @classmethod
    def from_dict(cls, data: Any) -> "Scenario":
        """Check the contents of a scenario file.

        Raises
        ------
        InputError
            With every fault found.
        """
        if not isinstance(data, dict):
            raise InputError.at("", "A scenario must be one JSON object, in { }.")
        return _assembled(*_read(data), ())

    @classmethod
    def with_defaults(cls, supplier: tuple[float, float], geographic: bool) -> "Scenario":
        """A scenario with the paper's economics and no retailers yet."""
        data = {"format": FORMAT, "supplier": point_keys(supplier, geographic), "retailers": []}
        for key, value in PAPER_SETTINGS.items():
            assign(data, key, value)
        return cls.from_dict(data)

    @property
    def geographic(self) -> bool:
        return self.supplier.geographic

    @property
    def format(self) -> int:
        """The lowest format that holds this scenario, so that older releases can open it."""
        return lowest_format(self)

    def value(self, key: str) -> Any:
        """The setting at a dotted path."""
        return reduce(getattr, key.split("."), self)

    def with_values(self, changes: Mapping[str, Any]) -> "Scenario":
        """A checked copy with other values at dotted paths.

        Examples
        --------
        >>> import engine
        >>> scenario = engine.example("paper-10").with_values({"retailers.0.mean": 180})
        >>> scenario.with_values({"service.level": 0.9}).to_dict()["service"]["level"]
        0.9
        """
        whole = any(_path(key)[0] in ("retailers", "format") for key in changes)
        data = self.to_dict() if whole else self.settings_dict()
        data["samples"] = [key for key in self.samples if not _is_among(key, changes)]
        for key, value in changes.items():
            assign(data, key, value)
        if not whole:
            settings = _checked(data, self.geographic, len(self.retailers), [])
            return _assembled(settings, self.retailers, self.site_ids)
        settings, retailers = _read(data)
        if "retailers" not in changes:  # the same retailers, edited
            retailers = replace(retailers, ids=self.retailers.ids)
        return _assembled(settings, retailers, self.site_ids)

    def without_sites(self, rows: Collection[int]) -> "Scenario":
        kept = [row for row in range(len(self.sites)) if row not in rows]
        sites = tuple(self.sites[row] for row in kept)
        ids = tuple(self.site_ids[row] for row in kept)
        return self.model_copy(update={"sites": sites, "site_ids": ids})

    def with_retailers(self, retailers: Retailers) -> "Scenario":
        """A copy with other retailers. Only the values that differ are checked."""
        faults = list(checks.count_faults(len(retailers)))
        same_rows = retailers.ids is self.retailers.ids
        for key in file_keys(self.geographic):
            new, old = retailers[key], self.retailers[key]
            if new is old:
                continue
            rows = np.flatnonzero(new != old) if same_rows else np.arange(len(new))
            if key in OVERRIDES:
                rows = rows[~np.isnan(new[rows])]
            for index, message in checks.check_column(key, new[rows].tolist()).items():
                row = int(rows[index])
                faults.append(
                    checks.retailer_fault(row, str(retailers["name"][row]), [key], message)
                )
        if not same_rows:
            faults += checks.conflicts(self.settings_dict(), self.geographic, len(retailers))
        if faults:
            raise InputError(faults)
        return self.model_copy(update={"retailers": retailers})

    def settings_dict(self) -> Contents:
        """The file's keys other than `format` and `retailers`."""
        return self.contents()

    def to_dict(self) -> dict[str, Any]:
        """The contents of a scenario file."""
        rows = list(self.retailers.to_rows(self.geographic))
        return {"format": self.format, **self.settings_dict(), "retailers": rows}

    def __eq__(self, other: object) -> bool:
        keys = (*Settings.model_fields, "retailers")
        return isinstance(other, Scenario) and all(
            getattr(self, key) == getattr(other, key) for key in keys
        )


def _read(data: Contents) -> tuple[Settings, Retailers]:
    rest, faults = upgraded(data)
    geographic = checks.is_geographic(rest)
    rows: Any = rest.pop("retailers", None)
    faults += checks.check_rows(rows, geographic)
    settings = _checked(rest, geographic, len(rows) if isinstance(rows, list) else 0, faults)
    return settings, Retailers.from_rows(rows, geographic)


def _assembled(settings: Settings, retailers: Retailers, old_ids: tuple[int, ...]) -> Scenario:
    """Sites keep their identities when edited or added to. A shorter list is a new one."""
    kept = old_ids if len(old_ids) <= len(settings.sites) else ()
    site_ids = (*kept, *itertools.islice(_site_ids, len(settings.sites) - len(kept)))
    return Scenario.model_construct(**dict(settings), retailers=retailers, site_ids=site_ids)


def _checked(data: dict[str, Any], geographic: bool, count: int, faults: list[Fault]) -> Settings:
    distance = data.get("distance", {})
    if geographic and isinstance(distance, dict):
        data = {**data, "distance": {"metric": "great_circle", **distance}}
    settings, own_faults = checks.check_settings(data)
    faults = [*own_faults, *checks.conflicts(data, geographic, count), *faults]
    if faults or settings is None:
        raise InputError(faults)
    return settings


def _is_among(key: str, changes: Mapping[str, Any]) -> bool:
    """Whether the changes set this key, or a section that holds it."""
    return any(f"{key}.".startswith(f"{changed}.") for changed in changes)


def _path(key: str) -> list[str]:
    """The parts of `a.b.0.c` or `a.b[0].c`."""
    return re.sub(r"\[(\d+)\]", r".\1", key).split(".")


def assign(data: Any, key: str, value: Any) -> None:
    """Set the value at a dotted path in a file's contents."""
    parts = _path(key)
    for depth, part in enumerate(parts, 1):
        index: Any = part
        if isinstance(data, list):
            if not part.isdecimal() or int(part) >= len(data):
                raise InputError.at(key, f"there is no entry {part} among {len(data):,}, from 0")
            index = int(part)
        elif not isinstance(data, dict):
            raise InputError.at(key, f"'{parts[depth - 2]}' is a single value, with no parts")
        if depth == len(parts):
            data[index] = value
        else:
            data = data.setdefault(index, {}) if isinstance(data, dict) else data[index]
