"""Named what-ifs are saved as changes, follow the study's edits, and say when they cannot."""

import pytest

import engine
from engine.errors import InputError
from engine.presentation.numbers import Numbers
from engine.presentation.what_ifs import what_if_sentence
from engine.scenario.edits import named_what_ifs as named
from engine.scenario.edits.places import with_new_site, with_site
from engine.scenario.edits.products import with_new_products, with_product, without_products
from engine.scenario.edits.study_kind import switched
from engine.scenario.edits.units import in_unit
from engine.scenario.merge.records import Incoming, Mode
from engine.scenario.merge.stores import merge_stores
from engine.scenario.settings import is_multiplier
from engine.scenario.tables.kept_plan import digest
from tests.declared import ALL_YEAR, PLAIN
from tests.engine.three_sites import three_sites, with_what_if

WEST_GROWS = ("scale.demand.West", 1.2)
MID_LOST = ("sites.1.available",)


def changed(scenario):
    return named.with_changes(scenario, scenario.what_ifs[0].changes)


def said(scenario):
    return what_if_sentence(scenario, scenario.what_ifs[0], Numbers())


def test_a_what_if_is_saved_and_outdates_nothing(tmp_path):
    scenario = with_what_if(PLAIN, "Dear", ("products.1.price", 1.1, True), ("sites.0.available",))
    engine.save(scenario, file := tmp_path / "study.depotwise")
    assert engine.load(file) == scenario != PLAIN
    assert scenario.to_dict()["what_ifs"][0]["changes"][0] == {
        "key": "products.price",
        "of": "Jam",
        "value": 1.1,
        "scaled": True,
    }
    assert (scenario.format, named.without_what_if(scenario, 0).format) == (3, 2)
    assert digest(scenario) == digest(PLAIN)


def test_each_change_is_made_and_described():
    changes = (
        WEST_GROWS,
        MID_LOST,
        ("freight.outbound.rate", 2),
        ("sites.0.opening_cost", 0.5, True),
    )
    scenario = with_what_if(three_sites(), "All at once", *changes)
    under = changed(scenario)
    assert under.retailers["mean"].tolist() == [36, 5, 20]
    assert [site.available for site in under.sites] == [True, False, True]
    assert (under.freight.outbound.rate, under.sites[0].opening_cost) == (2, 500)
    assert said(scenario) == (
        "Demand of West: up 20%. Mid cannot be used. Outbound rate: $2/unit/mi. "
        "Opening cost of West: down 50%."
    )


@pytest.mark.parametrize("scenario", [PLAIN, ALL_YEAR.with_values({"supplier.lead_days": 5})])
def test_every_input_that_the_form_offers_makes_a_change(scenario):
    for subject in named.subjects(scenario):
        for setting in named.inputs_of(scenario, subject):
            value = {"price": 300, "shortage_cost": 80, "unit_cost": 60, "wholesale_price": 90}.get(
                setting.key.rpartition(".")[2], 0.9 if is_multiplier(setting.key) else 0.6
            )
            value = 1.1 if setting.key.endswith("road_factor") else value
            own = with_what_if(scenario, "One", (setting.key, value))
            assert changed(own) != own, setting.key


def test_a_what_if_follows_an_edit_and_an_update_of_the_stores():
    scenario = with_what_if(three_sites(), "Up", WEST_GROWS, ("freight.direct.rate", 2, True))
    scenario = scenario.with_values({"freight.direct.rate": 4})
    newer = three_sites({"retailers.0.mean": 50, "retailers.2.group": "West"}).retailers
    updated = merge_stores(scenario, Incoming(newer, False), Mode.UPDATE, None).scenario
    assert changed(updated).retailers["mean"].tolist() == [60, 5, 24]
    assert changed(updated).freight.direct.rate == 8


def test_a_what_if_follows_its_site_through_renaming_reordering_and_other_deletions():
    scenario = with_site(with_what_if(three_sites(), "Fire", MID_LOST), 1, name="Centre")
    assert said(scenario) == "Centre cannot be used."
    moved = scenario.with_values({"sites": [scenario.sites[row].contents() for row in (1, 2, 0)]})
    for each in (moved, scenario.without_sites([0])):
        assert [site.name for site in changed(each).sites if not site.available] == ["Centre"]


def test_a_what_if_never_passes_to_another_site_of_the_same_name():
    scenario = with_what_if(three_sites(), "Fire", MID_LOST)
    deleted = scenario.without_sites([1])
    assert said(deleted) == "It no longer applies. The study has no site called 'Mid'."
    assert "may be another one now" in said(with_new_site(deleted, (0, 0), "Mid"))
    twins = with_site(scenario, 0, name="mid")
    assert "Several sites are called 'Mid'" in said(twins)
    assert "may be another one now" in said(with_site(twins, 1, name="Centre"))


def test_a_what_if_follows_its_product_and_gives_up_a_deleted_one():
    scenario = with_what_if(with_new_products(PLAIN, ["Oil"]), "Dear", ("products.1.price", 250))
    renamed = without_products(with_product(scenario, 1, name="Honey"), [0])
    assert [(each.name, each.price) for each in changed(renamed).product_terms] == [
        ("Honey", 250),
        ("Oil", 200),
    ]
    assert "no product called 'Jam'" in said(without_products(scenario, [1]))


@pytest.mark.parametrize(
    ("change", "edit", "reason"),
    [
        (WEST_GROWS, {"retailers.0.group": "Pacific"}, "No retailer is in the group 'West'."),
        (
            ("warehouse.opening_cost", 2, True),
            {"warehouse.opening_cost": 0},
            "Opening cost is 0 or empty, so it cannot change by a percentage.",
        ),
        (
            ("freight.direct.rate", 1),
            {"what_ifs.0.changes.0.value": -1},
            "Direct rate must be at least 0, not -1.",
        ),
        (WEST_GROWS, {"what_ifs.0.changes.0.key": "name"}, "A what-if cannot change 'name'."),
        (WEST_GROWS, {"what_ifs.0.changes.0.key": "a.b"}, "A what-if cannot change 'a.b'."),
    ],
)
def test_a_what_if_says_why_it_no_longer_applies(change, edit, reason):
    scenario = with_what_if(three_sites(), "Old", change).with_values(edit)
    assert said(scenario) == f"It no longer applies. {reason}"


def test_changes_that_are_allowed_only_together_may_come_in_any_order():
    scenario = with_what_if(PLAIN, "Both", ("economics.unit_cost", 250), ("economics.price", 400))
    assert (changed(scenario).economics.unit_cost, changed(scenario).economics.price) == (250, 400)


def test_a_change_of_unit_converts_the_values_that_are_set_and_no_percentage():
    changes = ("freight.direct.rate", 1.609344), ("freight.outbound.rate", 2, True)
    scenario = with_what_if(three_sites(), "Fuel", *changes)
    assert [each.value for each in in_unit(scenario, "km").what_ifs[0].changes] == pytest.approx(
        [1, 2]
    )
    assert in_unit(in_unit(scenario, "km"), "mi").what_ifs == scenario.what_ifs


def test_switching_the_kind_of_study_converts_amounts_and_names_what_it_could_not():
    season = with_what_if(PLAIN, "Rent", ("sites.0.opening_cost", 100), ("scale.demand", 2))
    year, sentences = switched(with_what_if(season, "Sale", ("economics.price", 150)), 73)
    assert [each.value for each in year.what_ifs[0].changes] == [500, 2]
    assert sentences[-1].startswith("The what-if “Sale” no longer applies. Selling price has no")
    assert switched(year, 73).scenario.what_ifs[0] == season.what_ifs[0]


def test_a_what_if_needs_a_name_of_its_own_and_a_change():
    scenario = with_what_if(three_sites(), "Up", WEST_GROWS)
    changes = scenario.what_ifs[0].changes
    for name, given, words in (
        (" ", changes, "a name"),
        ("UP", changes, "already"),
        ("A", (), "1"),
    ):
        with pytest.raises(InputError, match=words):
            named.with_what_if(scenario, name, given)
    assert [each.name for each in named.with_what_if(scenario, "UP", changes, 0).what_ifs] == ["UP"]
    with pytest.raises(InputError, match=r"Unit cost .* price"):
        with_what_if(PLAIN, "Too dear", ("economics.unit_cost", 250))
    with pytest.raises(InputError, match=r"what_ifs\[0\].changes\[0\].vlue.*value"):
        scenario.with_values({"what_ifs.0.changes.0.vlue": 1})
