"""The schema's declarations, gathered by key for the window, the reports and the analyses."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from operator import methodcaller
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from engine.scenario.schema import (
    AXES,
    PRODUCT_COLUMNS,
    PRODUCT_SETTINGS,
    RETAILER_COLUMNS,
    Section,
    Settings,
)
from engine.scenario.schema.base import MAX_DAYS
from engine.scenario.schema.declaration import (
    ColumnKind,
    Declared,
    Group,
    Kind,
    Parts,
    SwingSize,
    Value,
)
from engine.scenario.schema.formats import since
from engine.scenario.schema.root import section_of
from engine.scenario.tables.design import Site
from engine.scenario.tables.groups import group_names
from engine.scenario.tables.inputs import Inputs
from engine.scenario.tables.products import ProductTerms
from engine.scenario.tables.quotes import NO_END

if TYPE_CHECKING:
    from engine.scenario.schema.places import WithPlaces
    from engine.scenario.schema.transport import WithFreight
    from engine.scenario.schema.warehouses import WithNetwork

    # This makes mypy check that a scenario has everything that the declarations read from it.
    _READ: tuple[type[WithPlaces], type[WithFreight], type[WithNetwork]] = (Inputs,) * 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Setting(Declared[Inputs]):
    """A declaration, with what its field and its place in the schema add to it."""

    key: str
    # The format that introduced it.
    since: int = 1
    # Its default, or 0 if it has none.
    neutral: Value = 0
    # Those of "ge", "gt", "le" and "lt" that bound it, unless it may be blank.
    limits: Mapping[str, float] = field(default_factory=dict)

    @property
    def numeric(self) -> bool:
        return self.kind != "text"

    @property
    def is_flag(self) -> bool:
        return True in self.choices

    def unit(self, scenario: Inputs) -> str:
        return unit_of(self.kind, scenario)

    def choices_for(self, scenario: Inputs) -> Mapping[str | bool, str]:
        return {key: label for key, label in self.choices.items() if self.suits(scenario, key)}


def unit_of(kind: ColumnKind, scenario: Inputs) -> str:
    """The unit of a setting or a column of this kind. It is empty for a plain number."""
    if kind == "rate":
        tariff = scenario.tariffs["direct"]  # the rates of all legs have the same unit
        return tariff.rate_unit(scenario.currency, load_unit(scenario), distance_unit(scenario))
    units = {
        "money": scenario.currency,
        "unit_money": f"{scenario.currency}/unit",
        "load_money": f"{scenario.currency}/{load_unit(scenario)}",
        "load": "units" if load_unit(scenario) == "unit" else load_unit(scenario),
        "truck_rate": f"{scenario.currency}/{distance_unit(scenario)}",
        "days": "days",
        "percent": "%",
        "distance": distance_unit(scenario),
    }
    return units.get(kind, "")


def distance_unit(scenario: Inputs) -> str:
    unit = scenario.distance.unit
    return f"{unit}²" if scenario.distance.metric == "squared" else unit


def load_unit(scenario: Inputs) -> str:
    """What freight is charged on. Unless a product has another size, that is simply a unit."""
    sized = any(product.size != 1 for product in scenario.products)
    return scenario.freight.load_unit or ("load" if sized else "unit")


def load_units(scenario: Inputs) -> str:
    """The words that follow an amount of load, as in "20 units"."""
    unit = load_unit(scenario)
    return {"unit": "units", "load": "units of load"}.get(unit, unit)


def _gathered(
    section: type[Section], path: tuple[str, ...] = (), first_format: int = 1
) -> Iterator[Setting]:
    """The settings of a section and of those within it, in the order of their declarations."""
    for name, info in section.model_fields.items():
        inner, introduced = section_of(info.annotation), max(first_format, since(info))
        for mark in info.metadata:
            if isinstance(mark, Declared):
                yield _setting(mark, section, (*path, name), introduced)
        if inner is not None:
            parts = next((mark.declared for mark in info.metadata if isinstance(mark, Parts)), {})
            for part, declared in parts.items():
                yield _setting(declared, inner, (*path, name, part), introduced)
            yield from _gathered(inner, (*path, name), introduced)


def _setting(
    declared: Declared[Any], section: type[Section], path: tuple[str, ...], first_format: int
) -> Setting:
    key, info = ".".join(path), section.model_fields[path[-1]]
    limits = {
        bound: getattr(mark, bound)
        for mark in info.metadata
        for bound in ("ge", "gt", "le", "lt")
        if hasattr(mark, bound)
    }
    completed = replace(
        declared,
        applies=lambda scenario: scenario.policy_reads(key) and declared.applies(scenario),
        group=declared.group or section.panel_group,
        excel_name=declared.excel_name or section.excel_prefix + "_".join(path[1:] or path),
    )
    return Setting(
        **vars(completed),
        key=key,
        since=max(first_format, since(info)),
        neutral=0 if info.is_required() else info.default,
        limits=limits,
    )


_ALL = {setting.key: setting for setting in _gathered(Settings)}
_COORDINATES = [f"supplier.{axis}" for axis in AXES]

# The settings that every scenario has, which leaves out the supplier's two kinds of coordinate.
SETTINGS = {key: setting for key, setting in _ALL.items() if key not in _COORDINATES}

# The inputs panel, from the top.
GROUPS = {
    group: sorted((s for s in _ALL.values() if s.group is group), key=lambda s: s.last)
    for group in Group
}

# Multipliers that a what-if can vary, though no scenario stores them.
SCALES = {
    key: Setting(
        label,
        "number",
        meaning,
        key=key,
        applies=methodcaller("policy_reads", key),
        what_if=lambda s: (0.25, 2.0),
    )
    for key, label, meaning in (
        ("scale.map", "Size of the map", "Multiplies every distance."),
        ("scale.demand", "Size of demand", "Multiplies each mean and deviation."),
        ("scale.spread", "Spread of demand", "Multiplies each deviation."),
    )
}
# A group's name follows this in the key of the multiplier of that group's demand.
GROUP_DEMAND = "scale.demand."


@dataclass(frozen=True, eq=False, kw_only=True)
class Lever(Setting):
    """Moves one figure of every product, whether that is its own or the scenario's."""

    figure: str
    # Whether the lever multiplies the figure. If not, it is added to it.
    multiplies: bool


def _lever(figure: str, label: str, shifts: bool = False, **declared: Any) -> Lever:
    def applies(scenario: Inputs) -> bool:
        """Until a product states its own, the scenario's setting moves them all."""
        return any(
            getattr(product, figure) is not None and _has_effect(scenario, terms, figure)
            for product, terms in zip(scenario.products, scenario.product_terms, strict=False)
        )

    return Lever(
        label,
        "percent" if figure == "service_level" else "number",
        f"{'Is added to' if shifts else 'Multiplies'} this figure of every product.",
        key=f"{'shift' if shifts else 'scale'}.{figure}",
        figure=figure,
        multiplies=not shifts,
        applies=applies,
        **declared,
    )


def _has_effect(scenario: Inputs, product: ProductTerms, figure: str) -> bool:
    idle = "shortage_cost" if product.when_out == "lost_sale" else "goodwill"
    return figure != idle and scenario.policy_reads(PRODUCT_SETTINGS.get(figure, figure))


LEVERS = {
    lever.key: lever
    for lever in (
        _lever("price", "All selling prices"),
        _lever("unit_cost", "All unit costs", break_even=lambda s: (0.0, 100.0 * s.all_year)),
        _lever("salvage", "All leftover values"),
        _lever("shortage_cost", "All rush delivery costs", break_even=lambda s: (0.0, 100.0)),
        _lever("goodwill", "All goodwill lost", break_even=lambda s: (0.0, 100.0)),
        _lever(
            "service_level", "Shift in all service levels", True, swing=SwingSize(0.1, points=True)
        ),
        _lever(
            "correlation",
            "Shift in all correlations",
            True,
            swing=SwingSize(0.2, points=True),
            break_even=lambda s: (-2.0, 2.0),
            limits={"le": 2.0},
        ),
    )
}
# The product's figure that each of the scenario's settings stands in for.
INHERITED = {key: figure for figure, key in PRODUCT_SETTINGS.items()}
# The keys of a product that can be described and varied like settings.
_PRODUCT_FIGURES = (
    *PRODUCT_SETTINGS,
    *(key for key, column in PRODUCT_COLUMNS.items() if column.is_figure and not column.setting),
)
# The keys of a site that can be described and varied like settings.
SITE_INPUTS = ("available", "opening_cost", "handling_cost", "capacity")
# The retailer's column that takes the place of each of these settings.
OF_RETAILERS = {
    "economics.retailer_fixed_cost": "fixed_cost",
    "freight.direct.fixed": "direct_fixed",
    "freight.direct.rate": "direct_rate",
    "freight.outbound.fixed": "outbound_fixed",
    "freight.outbound.rate": "outbound_rate",
    "restocking.outbound_every_days": "deliveries",
}
# The end that a lane lacks, if its quoted cost takes the place of this rate.
_OF_LANES = {
    "freight.direct.rate": "site",
    "freight.inbound.rate": "retailer",
    "freight.outbound.rate": "supplier",
}


def product_figure(key: str) -> tuple[int, str] | None:
    """The row and the figure that a key such as `products.2.price` names."""
    found = re.fullmatch(r"products\.(\d+)\.(\w+)", key)
    if found and found[2] in _PRODUCT_FIGURES:
        return int(found[1]), found[2]
    return None


def scaled_group(key: str) -> str | None:
    """The group that a key such as `scale.demand.West` names."""
    return key.removeprefix(GROUP_DEMAND) if key.startswith(GROUP_DEMAND) else None


def is_multiplier(key: str) -> bool:
    """Whether a key multiplies some of the scenario's figures, and is stored nowhere."""
    if key in LEVERS:
        return LEVERS[key].multiplies
    return key in SCALES or scaled_group(key) is not None


def _place_input(key: str) -> tuple[int, str] | None:
    """The row and the figure that `sites.2.capacity` or `suppliers.1.lead_days` names."""
    found = re.fullmatch(r"(sites|suppliers)\.(\d+)\.(\w+)", key)
    if found and found[3] in (SITE_INPUTS if found[1] == "sites" else ("lead_days",)):
        return int(found[2]), found[3]
    return None


def describe(key: str, scenario: Inputs | None = None) -> Setting:
    """Describe any key as a setting. One with no declaration has the key itself as its label.

    With a `scenario`, the help suits its kind of study, and the label says which of its products
    the key reaches.
    """
    if (own := product_figure(key)) is not None:
        return _of_product(*own, scenario)
    if (own := _place_input(key)) is not None:
        return _of_site(*own, scenario) if own[1] in SITE_INPUTS else _of_supplier(own[0], scenario)
    if (group := scaled_group(key)) is not None:
        return replace(SCALES["scale.demand"], key=key, label=f"Demand of {group}", swing=None)
    setting = _ALL.get(key) or SCALES.get(key) or LEVERS.get(key)
    if setting is None:
        return Setting(key, "number", "", key=key)
    if scenario is not None and scenario.all_year:
        setting = replace(setting, help=setting.help_for(scenario))
    if scenario is not None and key in INHERITED:
        reached, count = len(scenario.inheriting(INHERITED[key])), len(scenario.product_terms)
        if reached < count:
            return replace(setting, label=f"{setting.label} ({reached} of {count} products)")
    return setting


def _of_product(row: int, figure: str, scenario: Inputs | None) -> Setting:
    products = scenario.products if scenario else ()
    name = products[row].name if row < len(products) else f"product {row + 1}"
    column = PRODUCT_COLUMNS[figure]
    usual = _ALL.get(column.setting) or Setting(
        column.label, cast(Kind, column.kind), column.help, key=figure
    )
    return replace(
        usual,
        key=f"products.{row}.{figure}",
        label=f"{usual.label} of {name}",
        applies=lambda s: row >= len(s.products) or _has_effect(s, s.product_terms[row], figure),
    )


def _of_site(row: int, figure: str, scenario: Inputs | None) -> Setting:
    sites = scenario.sites if scenario else ()
    name = sites[row].name if row < len(sites) else f"site {row + 1}"
    key = f"sites.{row}.{figure}"
    if figure == "available":
        choices: dict[str | bool, str] = {True: "Available", False: "Lost"}
        return Setting(f"Loss of {name}", "text", "It cannot be used.", key=key, choices=choices)
    usual = _ALL[f"warehouse.{figure}"]
    return replace(usual, key=key, label=f"{usual.label} of {name}", studied=True)


def _of_supplier(row: int, scenario: Inputs | None) -> Setting:
    """Describe a supplier's own lead time."""
    suppliers = scenario.suppliers if scenario else ()
    name = suppliers[row].name if row < len(suppliers) else f"supplier {row + 1}"
    usual = _ALL["restocking.supplier_lead_days"]
    return replace(
        usual,
        key=f"suppliers.{row}.lead_days",
        label=f"Lead time of {name}",
        applies=lambda s: (
            s.policy_reads(usual.key)
            and (row >= len(s.suppliers) or any(each.supplier == row for each in s.product_terms))
        ),
        what_if=lambda s: (0.0, min(max(2 * s.lead_days(row), 7.0), MAX_DAYS)),
        break_even=lambda s: (0.0, max(365.0, s.lead_days(row))),
    )


def present_value(scenario: Inputs, key: str) -> Any:
    """Return the value at a key, which may also be a multiplier or an inherited figure."""
    if is_multiplier(key) or key in LEVERS:
        return float(is_multiplier(key))
    if (own := _place_input(key)) is not None and own[1] != "available":
        if own[1] == "lead_days":
            return scenario.lead_days(own[0])
        return getattr(Site.own(scenario, own[0]).premises(scenario), own[1])
    if (own := product_figure(key)) is not None:
        return getattr(scenario.product_terms[own[0]], own[1])
    return scenario.value(key)


def overriding(scenario: Inputs, key: str) -> list[str]:
    """List, as clauses, the cases in which the scenario uses another figure than this setting.

    Products are left out, since `describe` counts those that a setting reaches.
    """
    section, _, figure = key.partition(".")
    sites, quotes, cases = scenario.sites, scenario.quotes, {}
    if section == "warehouse" and figure in SITE_INPUTS:
        cases["a site has its own figure"] = any(getattr(s, figure) is not None for s in sites)
    if key == "warehouse.opening_cost":
        free = any(site.existing and site.opening_cost is None for site in sites)
        cases["an existing site has a cost of 0"] = free
        at_retailer = scenario.warehouse.opening_cost_at_retailer is not None
        cases["a warehouse at a retailer has its own cost"] = at_retailer
    if key == "restocking.supplier_lead_days":
        stated = any(each.lead_days is not None for each in scenario.suppliers)
        cases["a supplier has its own figure"] = stated
    if (column := OF_RETAILERS.get(key)) and RETAILER_COLUMNS[column].applies(scenario):
        cases["a retailer has its own figure"] = scenario.retailers.has(column)
    if key in _OF_LANES:
        costs = quotes.cost[getattr(quotes, _OF_LANES[key]) == NO_END]
        cases["a lane has a quoted cost"] = not np.isnan(costs).all()
    return [case for case, occurs in cases.items() if occurs]


def studied(scenario: Inputs, product: int | None = None) -> list[Setting]:
    """The numbers and multipliers that the analyses may vary: the scenario's, or a product's."""
    if product is None:
        own = [row for row, each in enumerate(scenario.suppliers) if each.lead_days is not None]
        keys = [*LEVERS, *SETTINGS, *(f"suppliers.{row}.lead_days" for row in own), *SCALES]
        keys += [GROUP_DEMAND + name for name in group_names(scenario.retailers)]
    else:
        keys = [f"products.{product}.{figure}" for figure in _PRODUCT_FIGURES]
    settings = (describe(key, scenario) for key in keys)
    return [s for s in settings if s.numeric and s.studied and s.applies(scenario)]
