"""The schema's declarations, gathered by key for the window, the reports and the analyses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from pydantic.fields import FieldInfo

from engine.model.formats import since
from engine.model.freight import TARIFFS
from engine.model.scenario import Scenario
from engine.model.schema import OwnSite, Section, Settings
from engine.model.schema.declaration import Declared, Group, Parts, Value
from engine.model.schema.places import RETAILER_FIELDS as RETAILER_FIELDS
from engine.model.schema.places import SUPPLIER_AXES


@dataclass(frozen=True, eq=False, kw_only=True)
class Setting(Declared):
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

    def unit(self, scenario: Scenario) -> str:
        if self.kind == "rate":
            tariff = TARIFFS[scenario.freight.mode]
            per_unit = f"/{load_unit(scenario)}" if tariff.by_quantity else ""
            per_distance = f"/{distance_unit(scenario)}" if tariff.by_distance else ""
            return f"{scenario.currency}{per_unit}{per_distance}"
        units = {
            "money": scenario.currency,
            "unit_money": f"{scenario.currency}/unit",
            "percent": "%",
            "distance": distance_unit(scenario),
        }
        return units.get(self.kind, "")

    def choices_for(self, scenario: Scenario) -> Mapping[str | bool, str]:
        return {key: label for key, label in self.choices.items() if self.suits(scenario, key)}


def distance_unit(scenario: Scenario) -> str:
    unit = scenario.distance.unit
    return f"{unit}²" if scenario.distance.metric == "squared" else unit


def load_unit(scenario: Scenario) -> str:
    """What freight is charged on. Unless a product has another size, that is simply a unit."""
    sized = any(product.size != 1 for product in scenario.products)
    return scenario.freight.load_unit or ("load" if sized else "unit")


def _gathered(
    section: type[Section], path: tuple[str, ...] = (), first_format: int = 1
) -> Iterator[Setting]:
    """The settings of a section and of those within it, in the order of their declarations."""
    for name, info in section.model_fields.items():
        inner, introduced = info.annotation, max(first_format, since(info))
        for mark in info.metadata:
            if isinstance(mark, Declared):
                yield _setting(mark, section, (*path, name), introduced)
        if isinstance(inner, type) and issubclass(inner, Section):
            for part, declared in _parts(info).items():
                yield _setting(declared, inner, (*path, name, part), introduced)
            yield from _gathered(inner, (*path, name), introduced)


def _parts(info: FieldInfo) -> Mapping[str, Declared]:
    return next((mark.declared for mark in info.metadata if isinstance(mark, Parts)), {})


def _setting(
    declared: Declared, section: type[Section], path: tuple[str, ...], first_format: int
) -> Setting:
    info = section.model_fields[path[-1]]
    limits = {
        bound: getattr(mark, bound)
        for mark in info.metadata
        for bound in ("ge", "gt", "le", "lt")
        if hasattr(mark, bound)
    }
    completed = replace(
        declared,
        group=declared.group or section.group,
        excel_name=declared.excel_name or section.excel_prefix + "_".join(path[1:] or path),
    )
    return Setting(
        **vars(completed),
        key=".".join(path),
        since=max(first_format, since(info)),
        neutral=0 if info.is_required() else info.default,
        limits=limits,
    )


_ALL = {setting.key: setting for setting in _gathered(Settings)}
_COORDINATES = [f"supplier.{axis}" for axis in SUPPLIER_AXES]

# The settings that every scenario has, which leaves out the supplier's two kinds of coordinate.
SETTINGS = {key: setting for key, setting in _ALL.items() if key not in _COORDINATES}

# The inputs panel, from the top.
GROUPS = {
    group: sorted((s for s in _ALL.values() if s.group is group), key=lambda s: s.last)
    for group in Group
}

# Multipliers that a what-if can vary, though no scenario stores them.
SCALES = {
    key: Setting(label, "number", meaning, key=key, what_if=lambda s: (0.25, 2.0))
    for key, label, meaning in (
        ("scale.map", "Size of the map", "Multiplies every distance."),
        ("scale.demand", "Size of demand", "Multiplies each mean and deviation."),
        ("scale.spread", "Spread of demand", "Multiplies each deviation."),
    )
}

# An own site's keys other than its name and place: their headings, and those that are yes or no.
SITE_HEADERS = {key: info.title for key, info in OwnSite.model_fields.items() if info.title}
SITE_FLAGS = [key for key, info in OwnSite.model_fields.items() if info.annotation is bool]


def describe(key: str) -> Setting:
    """The words for any key; one with none, such as a retailer's demand, stands for itself."""
    return _ALL.get(key) or SCALES.get(key) or Setting(key, "number", "", key=key)


def studied(scenario: Scenario) -> list[Setting]:
    """The numbers and multipliers that the analyses may vary in this scenario."""
    settings = (*SETTINGS.values(), *SCALES.values())
    return [s for s in settings if s.numeric and s.studied and s.applies(scenario)]
