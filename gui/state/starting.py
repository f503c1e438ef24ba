"""What a scenario in the window starts from, before the planner has entered their own figures."""

from PySide6.QtCore import QLocale

from engine.arrays import Point
from engine.scenario.edits.places import centre_of, with_supplier_at
from engine.scenario.edits.starting import starting_scenario, without_assumptions
from engine.scenario.scenario import Scenario

_ROAD_FACTOR = "distance.road_factor"
_KANSAS_CITY, _FRANKFURT, _BIRMINGHAM = (-94.6, 39.1), (8.7, 50.1), (-1.9, 52.5)


def in_north_america() -> bool:
    """Whether the computer is set up for North America. One with no locale counts as so."""
    return QLocale().name().rpartition("_")[2] in ("US", "CA", "MX", "C")


def empty_scenario(geographic: bool, unit: str | None = None, all_year: bool = False) -> Scenario:
    """A scenario with sample figures, in the locale's currency and by default its unit."""
    locale = QLocale()
    # Qt gives the United Kingdom a system of its own, which is not the metric one.
    metric = locale.measurementSystem() == QLocale.MeasurementSystem.MetricSystem
    unit = unit or ("km" if metric and locale.name() != "C" else "mi")
    middle = _BIRMINGHAM if locale.name().endswith("_GB") else _FRANKFURT
    if in_north_america():
        middle = _KANSAS_CITY
    currency = locale.currencySymbol()[:8] or "$"
    return starting_scenario(middle if geographic else (0, 0), geographic, unit, currency, all_year)


def is_blank(scenario: Scenario) -> bool:
    """Whether a scenario is still exactly as `empty_scenario` made it."""
    return scenario == empty_scenario(scenario.geographic, all_year=scenario.all_year)


def guessed_places(scenario: Scenario) -> set[Point]:
    """The suppliers' places that are ours: a new scenario's, or the centre of imported stores."""
    places = {supplier.point for supplier in scenario.suppliers}
    ours: set[Point] = {_KANSAS_CITY, _FRANKFURT, _BIRMINGHAM} if scenario.geographic else set()
    ours.add(centre_of(scenario) if len(scenario.retailers) else (0, 0))
    return places & ours


def base_for_import(
    scenario: Scenario, example: Scenario | None, geographic: bool, unit: str | None
) -> Scenario:
    """The inputs for a store list that replaces the retailers of `scenario`.

    Inputs that nobody has touched give way to a fresh start. Otherwise they stay, except for an
    example's fees and a road factor that the planner did not choose. An example's products
    go with its retailers, and take along the figures that were made up to suit them.
    """
    fresh = empty_scenario(geographic, unit, scenario.all_year)
    origin = example or empty_scenario(scenario.geographic, all_year=scenario.all_year)
    same_map = scenario.geographic == geographic
    if origin.products and scenario.products == origin.products:
        return with_supplier_at(fresh, scenario.supplier.point) if same_map else fresh
    if _inputs(scenario) == _inputs(origin):
        return fresh.with_values({"supplier": scenario.supplier.contents()}) if same_map else fresh
    base = scenario if example is None else without_assumptions(scenario, example)
    chosen = scenario.value(_ROAD_FACTOR) != origin.value(_ROAD_FACTOR)
    if chosen or (example is None and same_map):
        return base
    samples = [key for key in base.samples if key != _ROAD_FACTOR]
    if _ROAD_FACTOR in fresh.samples:
        samples.append(_ROAD_FACTOR)
    return base.with_values({_ROAD_FACTOR: fresh.value(_ROAD_FACTOR), "samples": samples})


def _inputs(scenario: Scenario) -> dict[str, object]:
    return {key: value for key, value in scenario.settings_dict().items() if key != "supplier"}
