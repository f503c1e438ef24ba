"""A scenario: checked once when it is made, and never changed afterwards."""

import itertools
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import ConfigDict, Field

from engine.errors import Fault, InputError
from engine.model import checks
from engine.model.arrays import Flags
from engine.model.formats import FORMAT, Contents, lowest_format, upgraded
from engine.model.products import ProductTerms, product_terms
from engine.model.retailers import DEMAND_KEYS, OVERRIDES, Retailers, column_of, file_keys
from engine.model.schema import MAX_MAGNITUDE, MAX_PRODUCTS, Settings, point_keys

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
    # The listed products, or else the one product, with every blank filled in.
    product_terms: tuple[ProductTerms, ...] = Field(exclude=True)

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
        return 2 if self.retailers.labels else lowest_format(self)

    def value(self, key: str) -> Any:
        """The setting at a dotted path."""
        found: Any = self
        for part in _path(key) if "[" in key else key.split("."):
            found = found[int(part)] if part.isdecimal() else getattr(found, part)
        return found

    def inheriting(self, key: str) -> list[ProductTerms]:
        """The products that take this figure from the scenario."""
        stated = [getattr(product, key) for product in self.products] or [None]
        return [terms for terms, own in zip(self.product_terms, stated, strict=True) if own is None]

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
            assign(data, _supplier_key(data, key), value)
        if not whole:
            return self.with_contents(data, self.retailers)
        settings, retailers = _read(data)
        if "retailers" not in changes:  # the same retailers, edited
            retailers = replace(retailers, ids=self.retailers.ids)
        return _assembled(settings, retailers, self.site_ids)

    def with_contents(self, settings: Contents, retailers: Retailers) -> "Scenario":
        """Other settings and other retailers at once, as when products come or go."""
        checked = _checked(settings, self.geographic, len(retailers), [])
        scenario = _assembled(checked, self.retailers, self.site_ids)
        return scenario.with_retailers(retailers)

    def without_sites(self, rows: Collection[int]) -> "Scenario":
        kept = [row for row in range(len(self.sites)) if row not in rows]
        sites = tuple(self.sites[row] for row in kept)
        ids = tuple(self.site_ids[row] for row in kept)
        return self.model_copy(update={"sites": sites, "site_ids": ids})

    def with_retailers(self, retailers: Retailers) -> "Scenario":
        """A copy with other retailers. Only the values that differ are checked."""
        products = len(self.product_terms)
        if len(retailers.means) != products:
            message = f"have demand for {len(retailers.means)} products, and there are {products}"
            raise InputError.at("retailers", message)
        if retailers is self.retailers:
            return self
        if faults := list(checks.count_faults(len(retailers), products)):
            raise InputError(faults)
        same_rows = retailers.ids is self.retailers.ids
        for key in (*file_keys(self.geographic), *retailers.labels):
            new, old = (each.columns[column_of(key)] for each in (retailers, self.retailers))
            if new is not old:
                comparable = same_rows and new.shape == old.shape
                faults += self._column_faults(retailers, key, new != old if comparable else None)
        if not same_rows:
            faults += checks.conflicts(self.settings_dict(), self.geographic, len(retailers))
        if faults:
            raise InputError(faults)
        return self.model_copy(update={"retailers": retailers})

    def _column_faults(self, retailers: Retailers, key: str, changed: Flags | None) -> list[Fault]:
        column = retailers.columns[column_of(key)]
        doubtful = np.ones(column.shape, dtype=bool) if changed is None else changed
        if key in OVERRIDES:
            doubtful &= ~np.isnan(column)
        elif key in DEMAND_KEYS:  # so many that the plainly good ones are passed over at once
            doubtful &= ~((column >= 0) & (column <= MAX_MAGNITUDE))
        cells, faults = np.argwhere(doubtful), []
        for index, message in checks.check_column(key, column[doubtful].tolist()).items():
            *product, row = cells[index].tolist()
            keys = [key, *product] if self.products else [key]
            faults.append(checks.retailer_fault(row, str(retailers["name"][row]), keys, message))
        return faults

    def settings_dict(self) -> Contents:
        """The file's keys other than `format` and `retailers`."""
        return self.contents()

    def to_dict(self) -> dict[str, Any]:
        """The contents of a scenario file."""
        rows = list(self.retailers.to_rows(self.geographic, bool(self.products)))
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
    products = len(checks.listed(rest, "products"))
    if products <= MAX_PRODUCTS:  # or the settings are refused anyway
        faults += checks.check_rows(rows, geographic, products)
    settings = _checked(rest, geographic, len(rows) if isinstance(rows, list) else 0, faults)
    return settings, Retailers.from_rows(rows, geographic, products or 1)


def _assembled(settings: Settings, retailers: Retailers, old_ids: tuple[int, ...]) -> Scenario:
    """Sites keep their identities when edited or added to. A shorter list is a new one."""
    kept = old_ids if len(old_ids) <= len(settings.sites) else ()
    site_ids = (*kept, *itertools.islice(_site_ids, len(settings.sites) - len(kept)))
    return Scenario.model_construct(
        **dict(settings),
        retailers=retailers,
        site_ids=site_ids,
        product_terms=product_terms(settings),
    )


def _checked(data: dict[str, Any], geographic: bool, count: int, faults: list[Fault]) -> Settings:
    distance = data.get("distance", {})
    if geographic and isinstance(distance, dict):
        data = {**data, "distance": {"metric": "great_circle", **distance}}
    data = _numbered(_numbered(data, "products", "Product"), "suppliers", "Supplier")
    suppliers = checks.listed(data, "suppliers")
    if suppliers and "supplier" in data:
        faults = [
            Fault("suppliers", "stands in place of 'supplier', so give only one of them"),
            *faults,
        ]
    settings, own_faults = checks.check_settings(
        {**data, "supplier": suppliers[0]} if suppliers else data
    )
    if suppliers:  # the first one's faults are reported in the list
        own_faults = [fault for fault in own_faults if _path(fault.place)[0] != "supplier"]
    faults = [*own_faults, *checks.conflicts(data, geographic, count), *faults]
    if faults or settings is None:
        raise InputError(faults)
    return settings.model_copy(update={"listed_suppliers": ()}) if len(suppliers) == 1 else settings


def _numbered(data: Contents, key: str, noun: str) -> Contents:
    """With a name for each entry of a list that has none."""
    entries = [
        {"name": f"{noun} {number}", **entry} if isinstance(entry, dict) else entry
        for number, entry in enumerate(checks.listed(data, key), 1)
    ]
    return {**data, key: entries} if entries else data


def _supplier_key(data: Contents, key: str) -> str:
    """`supplier` is the first of `suppliers`, so either key serves. May rearrange `data`."""
    section, *rest = _path(key)
    if section == "suppliers" and "supplier" in data:
        data["suppliers"] = [data.pop("supplier")]
    if section == "supplier" and "suppliers" in data:
        return ".".join(["suppliers", "0", *rest])
    return key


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
