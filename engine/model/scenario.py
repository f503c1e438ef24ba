"""A scenario: checked once when it is made, and never changed afterwards."""

import itertools
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from pydantic import ConfigDict, Field

from engine.errors import InputError
from engine.model import checks
from engine.model.formats import FORMAT, Contents, lowest_format
from engine.model.key_paths import assign, is_among, path_of, supplier_key
from engine.model.products import ProductTerms, product_terms
from engine.model.reading import edit_faults, read_contents, read_settings
from engine.model.retailers import Retailers
from engine.model.sales_contents import add_past
from engine.model.schema import Settings, point_keys
from engine.model.schema.history import History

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
        return _assembled(*read_contents(data), ())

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
    def history(self) -> History | None:
        """The periods of the retailers' past sales, and the season that is estimated from them."""
        return self.retailers.sales.history if self.retailers.sales else None

    @property
    def format(self) -> int:
        """The lowest format that holds this scenario, so that older releases can open it."""
        return 2 if self.retailers.labels or self.history else lowest_format(self)

    def value(self, key: str) -> Any:
        """The setting at a dotted path."""
        found: Any = self
        for part in path_of(key) if "[" in key else key.split("."):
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
        paths = [path_of(key) for key in changes]
        _refuse_history(changes)
        whole = any(path[0] in ("retailers", "format", "history") for path in paths)
        # The sales are many, so they are written out and read again only if they may change.
        with_sales = any(path in (["retailers"], ["history"]) or "past" in path for path in paths)
        data = self._contents(with_sales) if whole else self.settings_dict()
        data["samples"] = [key for key in self.samples if not is_among(key, changes)]
        for key, value in changes.items():
            assign(data, supplier_key(data, key), value)
        if not whole:
            return self.with_contents(data, self.retailers)
        settings, retailers = read_contents(data)
        if "retailers" not in changes:  # the same retailers, edited
            retailers = replace(retailers, ids=self.retailers.ids)
        if not with_sales and self.retailers.sales:
            if len(retailers.means) != len(self.retailers.means):
                raise InputError.at("products", "must stay as many as the sales history has")
            retailers = retailers.with_sales(self.retailers.sales)
        return _assembled(settings, retailers, self.site_ids)

    def with_contents(self, settings: Contents, retailers: Retailers) -> "Scenario":
        """Other settings and other retailers at once, as when products come or go."""
        checked = read_settings(settings, self.geographic, len(retailers), [])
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
        faults = edit_faults(retailers, self.retailers, self.geographic, bool(self.products))
        if retailers.ids is not self.retailers.ids:
            faults += checks.conflicts(self.settings_dict(), self.geographic, len(retailers))
        if faults:
            raise InputError(faults)
        return self.model_copy(update={"retailers": retailers})

    def settings_dict(self) -> Contents:
        """The file's keys other than `format`, `history` and `retailers`."""
        return self.contents()

    def to_dict(self) -> dict[str, Any]:
        """The contents of a scenario file."""
        return self._contents(with_sales=True)

    def _contents(self, with_sales: bool) -> Contents:
        data = {"format": self.format, **self.settings_dict()}
        rows = list(self.retailers.to_rows(self.geographic, bool(self.products)))
        if with_sales and (sales := self.retailers.sales):
            data["history"] = sales.history.contents()
            add_past(rows, sales, bool(self.products))
        return {**data, "retailers": rows}

    def __eq__(self, other: object) -> bool:
        keys = (*Settings.model_fields, "retailers")
        return isinstance(other, Scenario) and all(
            getattr(self, key) == getattr(other, key) for key in keys
        )


def _refuse_history(changes: Mapping[str, Any]) -> None:
    """Another season with the same demand would be a wrong answer. Only removal is allowed."""
    for key, value in changes.items():
        if path_of(key)[0] == "history" and (key != "history" or value is not None):
            raise InputError.at(
                key,
                "cannot be changed alone, because demand must then be estimated again. Use "
                "--set history.season, history.lead or history.forecast, or the window",
            )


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
