"""The figures that a new scenario starts from, marked as samples."""

from engine.arrays import Point
from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.scenario.edits.study_kind import restocked
from engine.scenario.samples import PAPER_SETTINGS
from engine.scenario.scenario import Scenario
from engine.scenario.settings import GROUPS, SETTINGS


def starting_scenario(
    supplier: Point, geographic: bool, unit: str, currency: str, all_year: bool = False
) -> Scenario:
    """A scenario with no retailers yet, and usual figures that are marked as samples.

    With `all_year` it is a study of freight alone, which takes each retailer's yearly demand.
    """
    scenario = Scenario.with_defaults(supplier, geographic).with_values(
        {"currency": currency, "distance.unit": unit}
    )
    figures = {
        key: setting.start(scenario) if callable(setting.start) else setting.start
        for key, setting in SETTINGS.items()
        if setting.start is not None
    }
    season = as_samples(scenario.with_values(figures))
    return restocked(season, DAYS_A_YEAR) if all_year else season


def paper_scenario(geographic: bool) -> Scenario:
    """A scenario with no retailers yet, and the paper's figures marked as samples."""
    keys = [key for key in PAPER_SETTINGS if SETTINGS[key].sample != "never"]
    return Scenario.with_defaults((0, 0), geographic).with_values({"samples": keys})


def as_samples(scenario: Scenario) -> Scenario:
    """The same scenario, with all its figures marked as samples."""
    keys = [
        key
        for key, setting in SETTINGS.items()
        if (setting.sample == "always" and scenario.value(key) is not None)
        or (setting.sample == "if_set" and scenario.value(key) != setting.neutral)
    ]
    return scenario.with_values({"samples": keys})


def without_assumptions(scenario: Scenario, assumed: Scenario) -> Scenario:
    """Reset the folded-away settings that still have the sample values of `assumed`."""
    folded = [s for group, settings in GROUPS.items() if not group.starts_open for s in settings]
    return scenario.with_values(
        {
            setting.key: setting.neutral
            for setting in folded
            if setting.sample == "if_set"
            and scenario.value(setting.key) == assumed.value(setting.key)
        }
    )
