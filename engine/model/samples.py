"""The figures that a new scenario starts from, and which of them the planner has yet to replace."""

from engine.model.arrays import Point
from engine.model.scenario import Scenario
from engine.model.settings import SETTINGS, describe, product_figure


def starting_scenario(supplier: Point, geographic: bool, unit: str, currency: str) -> Scenario:
    """A scenario with no retailers yet, and usual figures that are marked as samples."""
    scenario = Scenario.with_defaults(supplier, geographic).with_values(
        {"currency": currency, "distance.unit": unit}
    )
    figures = {
        key: setting.start(scenario) if callable(setting.start) else setting.start
        for key, setting in SETTINGS.items()
        if setting.start is not None
    }
    return as_samples(scenario.with_values(figures))


def as_samples(scenario: Scenario) -> Scenario:
    """The same scenario, with all its figures marked as samples."""
    keys = [
        key
        for key, setting in SETTINGS.items()
        if setting.sample == "always"
        or (setting.sample == "if_set" and scenario.value(key) != setting.neutral)
    ]
    return scenario.with_values({"samples": keys})


def samples_in_use(scenario: Scenario) -> list[str]:
    """The keys of the samples that have an effect, the settings' and then the products'."""
    marked = set(scenario.samples)
    keys = [key for key in SETTINGS if key in marked]
    for key in scenario.samples:
        if (own := product_figure(key)) and own[0] < len(scenario.products):
            keys.append(key)
    return [key for key in keys if describe(key).applies(scenario)]
