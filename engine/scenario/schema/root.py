"""The top level of a scenario file."""

from typing import Annotated, Any, get_args

from pydantic import Field

from engine.scenario.schema.base import MAX_PRODUCTS, MAX_SITES, MAX_SUPPLIERS, Section, Text
from engine.scenario.schema.declaration import Declared, Group
from engine.scenario.schema.economics import DemandSettings, Economics, Service
from engine.scenario.schema.formats import Contents, Since
from engine.scenario.schema.key_paths import path_of
from engine.scenario.schema.places import SUPPLIER, OwnSite, Supplier
from engine.scenario.schema.products import Product
from engine.scenario.schema.reading import FileReading
from engine.scenario.schema.restocking import RestockingSettings
from engine.scenario.schema.transport import Distance, Freight
from engine.scenario.schema.warehouses import Network, Search, WarehouseCosts
from engine.scenario.schema.what_ifs import MAX_WHAT_IFS, WhatIf


class Settings(Section):
    """Everything in a scenario but its retailers."""

    panel_group = Group.UNITS

    name: Annotated[
        Text,
        Declared("Scenario name", "text", "The title of the report.", excel_name="scenario_name"),
    ] = ""
    currency: Annotated[
        str,
        Field(max_length=8),
        Declared("Currency", "text", "A label only: nothing is converted."),
    ] = "$"
    # The first supplier. A file gives either this key or `suppliers`, which lists two or more.
    supplier: Annotated[Supplier, SUPPLIER]
    listed_suppliers: Annotated[
        tuple[Supplier, ...],
        Field(strict=False, max_length=MAX_SUPPLIERS, alias="suppliers"),
        Since(2),
    ] = ()
    products: Annotated[
        tuple[Product, ...], Field(strict=False, max_length=MAX_PRODUCTS), Since(2)
    ] = ()
    economics: Economics
    freight: Freight
    service: Service = Field(default_factory=Service)
    demand: DemandSettings = Field(default_factory=DemandSettings)
    # A scenario that has this section is restocked all year.
    restocking: Annotated[RestockingSettings | None, Since(3)] = None
    distance: Distance = Field(default_factory=Distance)
    warehouse: WarehouseCosts = Field(default_factory=WarehouseCosts)
    network: Network = Field(default_factory=Network)
    search: Search = Field(default_factory=Search)
    sites: Annotated[tuple[OwnSite, ...], Field(strict=False, max_length=MAX_SITES)] = ()
    # The keys of the inputs that still hold our sample figures, not the planner's.
    samples: Annotated[tuple[Text, ...], Field(strict=False, max_length=2000), Since(2)] = ()
    # How the planner's file was read, so that next month's can be read in the same way.
    reading: Annotated[FileReading | None, Since(3)] = None
    what_ifs: Annotated[
        tuple[WhatIf, ...], Field(strict=False, max_length=MAX_WHAT_IFS), Since(3)
    ] = ()

    @property
    def suppliers(self) -> tuple[Supplier, ...]:
        return self.listed_suppliers or (self.supplier,)

    @property
    def all_year(self) -> bool:
        """Whether the study is of restocking all year, and not of one season."""
        return self.restocking is not None

    def value(self, key: str) -> Any:
        """Return the setting at a dotted path, or None if the scenario lacks its section."""
        found: Any = self
        for part in path_of(key) if "[" in key else key.split("."):
            if found is not None:
                found = found[int(part)] if part.isdecimal() else getattr(found, part)
        return found

    def contents(self) -> Contents:
        contents = super().contents()
        if self.listed_suppliers:
            del contents["supplier"]
        return {
            "suppliers" if key == "listed_suppliers" else key: value
            for key, value in contents.items()
        }


def section_of(annotation: Any) -> type[Section] | None:
    """Return the section that a field of this type holds or may hold, if any."""
    kinds = get_args(annotation) if type(None) in get_args(annotation) else (annotation,)
    return next((k for k in kinds if isinstance(k, type) and issubclass(k, Section)), None)


def declaration_of(key: str) -> Declared[Any]:
    """Return the declaration of a setting that stands directly in a section."""
    section, name = key.split(".")
    fields: Any = section_of(Settings.model_fields[section].annotation)
    return next(mark for mark in fields.model_fields[name].metadata if isinstance(mark, Declared))
