"""A scenario: checked once when it is made, and never changed afterwards."""

import itertools
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.scenario.contents import checks
from engine.scenario.contents.parsing import edit_faults, read_contents, read_settings
from engine.scenario.contents.past_sales import add_past
from engine.scenario.contents.references import (
    plan_faults,
    quote_faults,
    read_options,
    read_quotes,
    source_faults,
)
from engine.scenario.samples import PAPER_SETTINGS, with_idle_samples, with_lost_marks
from engine.scenario.schema import Settings, point_keys
from engine.scenario.schema.formats import FORMAT, Contents, lowest_format
from engine.scenario.schema.key_paths import assign, is_among, path_of, supplier_key
from engine.scenario.tables.design import Design
from engine.scenario.tables.inputs import Inputs
from engine.scenario.tables.kept_options import KeptOptions
from engine.scenario.tables.kept_plan import KeptPlan
from engine.scenario.tables.products import product_terms
from engine.scenario.tables.quotes import NO_QUOTES, Quotes
from engine.scenario.tables.retailers import DIRECT, SOURCES, Retailers
from engine.scenario.tables.what_ifs import followed

# The keys that refer to places by their rows, and so are read after those.
_REFERRING = ("lanes", "plan", "options")
_site_ids = itertools.count()


class Scenario(Inputs):
    """The inputs of a study, either of one season or of restocking all year.

    Make one with `engine.load` or `Scenario.from_dict`, and vary it with `with_values`.
    Scenarios are immutable, so they can be shared between threads. Those three and `to_dict`
    are the supported interface.
    """

    # The network to reprice in place of a search. Only a scenario that asks for one keeps one.
    plan: KeptPlan | None = Field(exclude=True)
    # The best networks found for other numbers of warehouses and of changes.
    options: KeptOptions | None = Field(exclude=True)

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
        rest = {key: value for key, value in data.items() if key not in _REFERRING}
        settings, retailers = read_contents(rest)
        return _assembled(with_lost_marks(settings), retailers, ())._with_references(data)

    @classmethod
    def with_defaults(cls, supplier: tuple[float, float], geographic: bool) -> "Scenario":
        """A scenario with the paper's economics and no retailers yet."""
        data = {"format": FORMAT, "supplier": point_keys(supplier, geographic), "retailers": []}
        for key, value in PAPER_SETTINGS.items():
            assign(data, key, value)
        return cls.from_dict(data)

    @property
    def format(self) -> int:
        """The lowest format that holds this scenario, so that older releases can open it."""
        tables = self.retailers.format, self.quotes.format, lowest_format(self.history)
        kept = 3 if self.options else 2 if self.history or self.plan else 1
        return max(kept, *tables, lowest_format(self))

    @property
    def change_limit(self) -> int | None:
        """The most sites that a plan may open or close. It needs today's network to count from."""
        return self.network.max_changes if self.has_today else None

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
        whole = any(path[0] in ("retailers", "format", "history", *_REFERRING) for path in paths)
        # The sales are many, so they are written out and read again only if they may change.
        with_sales = any(path in (["retailers"], ["history"]) or "past" in path for path in paths)
        data = self._contents(with_sales) if whole else self.settings_dict()
        data["samples"] = [key for key in self.samples if not is_among(key, changes)]
        for key, value in changes.items():
            assign(data, supplier_key(data, key), value)
        if not whole:
            return self.with_contents(data, self.retailers)
        if "retailers" in changes and "plan" not in changes:  # it was for the old ones
            data.pop("plan", None)
        if "retailers" in changes and "options" not in changes:
            data.pop("options", None)
        referring = {key: data.pop(key, None) for key in _REFERRING}
        settings, retailers = read_contents(data)
        if "retailers" not in changes:  # the same retailers, edited
            retailers = replace(retailers, ids=self.retailers.ids)
        if not with_sales and self.retailers.sales:
            if len(retailers.means) != len(self.retailers.means):
                raise InputError.at("products", "must stay as many as the sales history has")
            retailers = retailers.with_sales(self.retailers.sales)
        settings = followed(self, settings)
        return _assembled(settings, retailers, self.site_ids)._with_references(referring)

    def with_contents(self, settings: Contents, retailers: Retailers) -> "Scenario":
        """Replace the settings and the retailers together, as when products come or go."""
        checked = read_settings(settings, self.geographic, len(retailers), [])
        checked = followed(self, checked, same_products=retailers is self.retailers)
        scenario = _assembled(checked, self.retailers, self.site_ids)
        if len(scenario.sites) < len(self.sites) or len(scenario.suppliers) < len(self.suppliers):
            return scenario._with_references(self._references()).with_retailers(retailers)
        scenario = scenario.model_copy(update={"quotes": self.quotes}) if self.quotes else scenario
        return scenario.with_plan(self.plan).with_options(self.options).with_retailers(retailers)

    def without_sites(self, rows: Collection[int]) -> "Scenario":
        """Remove sites with their lanes, locks and sources today. A kept warehouse becomes free."""
        kept = [row for row in range(len(self.sites)) if row not in rows]
        new_rows = np.full(len(self.sites), -1)
        new_rows[kept] = np.arange(len(kept))
        # For looking up a source: each site's new row or NaN, and last the one for DIRECT.
        sources = np.append(np.where(new_rows < 0, np.nan, new_rows), DIRECT)
        retailers = self.retailers
        for key in filter(retailers.has, SOURCES):
            stated = np.flatnonzero(~np.isnan(retailers[key]))
            retailers = retailers.edited(stated, {key: sources[retailers[key][stated].astype(int)]})
        changes = {
            "sites": tuple(self.sites[row] for row in kept),
            "site_ids": tuple(self.site_ids[row] for row in kept),
            "retailers": retailers,
            "quotes": self.quotes.renumbered("site", new_rows),
        }
        anchored = self.keeping(self, lambda design: design.anchored(self))
        return followed(self, anchored.model_copy(update=changes))

    def with_quotes(self, quotes: Quotes) -> "Scenario":
        if faults := quote_faults(self, quotes):
            raise InputError(faults)
        return self.model_copy(update={"quotes": quotes})

    def with_plan(self, plan: KeptPlan | None) -> "Scenario":
        plan = None if self.network.warehouses is None else plan
        return self if plan is self.plan else self.model_copy(update={"plan": plan})

    def with_options(self, options: KeptOptions | None) -> "Scenario":
        return self if options is self.options else self.model_copy(update={"options": options})

    def keeping(self, other: "Scenario", change: Callable[[Design], Design]) -> "Scenario":
        """A copy with another scenario's kept plan and options, after a change to each design."""
        plan = other.plan and replace(other.plan, design=change(other.plan.design))
        options = other.options and other.options.with_designs(change)
        return self.with_plan(plan).with_options(options)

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
        edited = self.model_copy(update={"retailers": retailers})
        if faults := [*faults, *source_faults(edited)]:
            raise InputError(faults)
        if retailers.ids is self.retailers.ids or not (self.quotes or self.plan or self.options):
            return edited
        _, old_rows, rows = np.intersect1d(self.retailers.ids, retailers.ids, return_indices=True)
        new_rows = np.full(len(self.retailers), -1)
        new_rows[old_rows] = rows
        edited = edited.model_copy(update={"quotes": self.quotes.renumbered("retailer", new_rows)})
        if not len(rows):
            return edited.with_plan(None).with_options(None)
        return edited.keeping(self, lambda design: design.anchored(self).fitted(edited))

    def to_dict(self) -> dict[str, Any]:
        """The contents of a scenario file."""
        return self._contents(with_sales=True)

    def _contents(self, with_sales: bool) -> Contents:
        data = {"format": self.format, **self.settings_dict()}
        rows = list(self.retailers.to_rows(self.geographic, bool(self.products)))
        if with_sales and (sales := self.retailers.sales):
            data["history"] = sales.history.contents()
            add_past(rows, sales, bool(self.products))
        return {**data, "retailers": rows, **self._references()}

    def _references(self) -> Contents:
        lanes = {"lanes": self.quotes.to_rows()} if self.quotes else {}
        return lanes | self._kept_contents()

    def _kept_contents(self) -> Contents:
        kept = {"plan": self.plan, "options": self.options}
        return {key: each.contents(self) for key, each in kept.items() if each is not None}

    def _with_references(self, data: Contents) -> "Scenario":
        quotes, plan = read_quotes(data.get("lanes")), data.get("plan")
        faults = [*source_faults(self), *quote_faults(self, quotes)]
        if faults := faults + ([] if plan is None else plan_faults(self, plan)):
            raise InputError(faults)
        kept = None if plan is None else KeptPlan.from_contents(self, plan)
        options = read_options(self, data.get("options"))
        return self.model_copy(update={"quotes": quotes, "options": options}).with_plan(kept)

    def __eq__(self, other: object) -> bool:
        keys = (*Settings.model_fields, "retailers", "quotes")
        if not isinstance(other, Scenario) or any(
            getattr(self, key) != getattr(other, key) for key in keys
        ):
            return False
        if self.plan is other.plan and self.options is other.options:
            return True
        return self._kept_contents() == other._kept_contents()


def _refuse_history(changes: Mapping[str, Any]) -> None:
    """Refuse any change to the history but its removal, as demand would no longer match it."""
    for key, value in changes.items():
        if path_of(key)[0] == "history" and (key != "history" or value is not None):
            raise InputError.at(
                key,
                "cannot be changed alone, because demand must then be estimated again. Use "
                "--set history.season, history.lead or history.forecast, or the window",
            )


def _assembled(settings: Settings, retailers: Retailers, old_ids: tuple[int, ...]) -> Scenario:
    """Make a scenario of checked parts. Sites keep their ids unless the list has got shorter."""
    kept = old_ids if len(old_ids) <= len(settings.sites) else ()
    site_ids = (*kept, *itertools.islice(_site_ids, len(settings.sites) - len(kept)))
    return Scenario.model_construct(
        **dict(with_idle_samples(settings)),
        retailers=retailers,
        quotes=NO_QUOTES,
        plan=None,
        options=None,
        site_ids=site_ids,
        product_terms=product_terms(settings),
    )
