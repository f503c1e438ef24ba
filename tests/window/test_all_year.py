"""A study of all year in the window: choosing it, its inputs, its tables and its answer."""

import re

import pytest
from PySide6.QtWidgets import QAbstractButton, QLabel, QTableView

import engine
from gui.table.retailers.entry_dialog import EntryDialog
from gui.widgets.grids import ACROSS, Role
from tests.engine.past_sales import fitted, normal_sales
from tests.window.planner import keys, press

Z_95 = 1.644854
# Two shops stand together, 100 miles from the supplier. Each sells 10 a day, give or take 3.
# Direct, a shop's order lasts 16 days: it holds 50 of cycle stock and 12 × Z of safety stock.
TWO_SHOPS = {
    "economics": {"unit_cost": 10},
    "freight": {
        "mode": "quantity_distance",
        "direct": {"fixed": 0, "rate": 0.01},
        "inbound": {"fixed": 0, "rate": 0.002},
        "outbound": {"fixed": 0, "rate": 0.01},
    },
    "service": {"level": 0.95},
    "warehouse": {"opening_cost": 1000},
    "supplier": {"x": 0, "y": 0},
    "sites": [{"name": "Yard", "x": 50, "y": 0}],
    "retailers": [{"name": name, "x": 100, "y": 0, "mean": 10, "sd": 3} for name in "AB"],
    "restocking": {
        "demand_days": 1,
        "holding_rate": 0.2,
        "supplier_lead_days": 6,
        "delivery_lead_days": 0,
        "direct_every_days": 10,
        "inbound_every_days": 10,
        "outbound_every_days": 4,
        "stores_hold_stock": False,
    },
}


def two_shops(**changes):
    return engine.Scenario.from_dict({"format": 3, **TWO_SHOPS, **changes})


def shown_inputs(planner):
    return {key for key, row in planner.space.inputs.rows.items() if not row.isHidden()}


def first_line(model):
    return {model.heading(key): model.index(0, n).data() for n, key in enumerate(model.keys)}


def test_the_cards_and_the_tables_give_yearly_costs_and_levels(new_planner):
    planner = new_planner(two_shops())
    cards = {
        kind.value: card.accessibleDescription()
        for kind, card in planner.space.answer.cards.items()
    }
    # Direct: 7,300 of freight, and 2 × (50 + 12 Z) = 139.5 units at $2 a year, worth $10 each.
    assert cards["direct"] == "No warehouse. $7,579. $1,395 of stock (7 days)"
    # A warehouse at the shops: 1,460 + 1,000, and 100 + 12 √2 Z = 127.9 units.
    assert "$2,716. $4,863 less. $1,279 of stock (6.4 days)" in cards["warehouse"]
    # At the yard, half of the way costs 0.002 and half 0.01: 4,380 of freight.
    site = first_line(planner.space.sites.model)
    assert (site["Yearly cost"], site["Saving on a new site"]) == ("$5,636", "-$2,920")
    shop = first_line(planner.table.model())
    assert (shop["Demand a day"], shop["Order up to"], shop["Yearly cost"]) == ("10", "", "$1,358")
    planner.space.answer.cards["direct"].click()
    shop = first_line(planner.table.model())
    assert (shop["Order up to"], shop["Yearly cost"]) == (f"{160 + 12 * Z_95:.0f}", "$3,789")
    assert planner.table.model().totals()[planner.table.model().keys.index("level")] == "359"


def test_switching_asks_for_the_season_and_is_one_undo_step(planner):
    season = planner.scenario
    assert "economics.price" in shown_inputs(planner)
    planner.when_asked("Cancel")
    press(planner.space.inputs, "All year")
    assert planner.scenario is season and not planner.space.inputs.kind.all_year

    planner.when_asked(lambda dialog: (dialog.days.setValue(73), dialog.accept()))
    press(planner.space.inputs, "All year")
    assert planner.scenario.warehouse.opening_cost == 5 * season.warehouse.opening_cost
    assert "73 days" in planner.space.banner.message
    shown = shown_inputs(planner)
    assert "restocking.supplier_lead_days" in shown and "economics.price" not in shown

    planner.document.history.undo()
    assert planner.scenario is season and not planner.space.inputs.kind.all_year
    assert not [key for key in shown_inputs(planner) if key.startswith("restocking.")]


@pytest.mark.slow
def test_a_look_at_one_season_loses_no_lead_time(new_planner):
    planner = new_planner(year := two_shops())
    planner.when_asked(lambda dialog: (dialog.days.setValue(20), dialog.accept()), "Switch")
    press(planner.space.inputs, "One season")
    assert planner.scenario.retailers["mean"].tolist() == [200, 200]
    press(planner.space.inputs, "All year")
    assert planner.scenario.restocking == year.restocking
    assert planner.scenario.retailers["mean"] == pytest.approx([10, 10])


def test_a_new_lead_time_fits_the_deviations_again_in_the_same_step(new_planner):
    planner = new_planner(before := fitted(normal_sales(60, 3)))
    planner.enter("restocking.supplier_lead_days", "70")
    expected = fitted(normal_sales(60, 3), supplier_lead_days=70)
    growth = planner.scenario.restocking.error_growth
    assert growth == pytest.approx(expected.restocking.error_growth)
    assert growth != pytest.approx(before.restocking.error_growth)
    assert not planner.space.inputs.season.fields.length.isVisible()
    assert planner.document.history.count() == 1


@pytest.mark.slow
def test_an_empty_study_of_freight_asks_for_no_price_deviation_or_lead_time(planner):
    planner.when_asked("All year")
    press(planner.space.banner, "Start empty")
    assert planner.scenario.freight_only
    assert not shown_inputs(planner) & {
        "economics.price",
        "service.level",
        "restocking.holding_rate",
    }
    dialog = EntryDialog(planner.window, planner.document)
    assert dialog.fields["mean"].placeholderText() == "Units a year" and "sd" not in dialog.fields
    dialog.reject()
    assert "sd" not in planner.table.model().keys
    press(planner.space.inputs, "One season")  # there is nothing to convert, so nothing is asked
    assert not planner.scenario.all_year and "economics.price" in planner.scenario.samples


@pytest.mark.slow
@pytest.mark.parametrize("key", ["direct_every_days", "supplier_lead_days"])
def test_a_bad_time_stays_red_under_its_own_name(new_planner, key):
    planner = new_planner(two_shops())
    planner.enter(f"restocking.{key}", "-1")
    label = planner.space.inputs.rows[f"restocking.{key}"].label.text()
    assert planner.message(f"restocking.{key}").startswith(f"{label} must be at least")


@pytest.mark.slow
def test_a_products_yearly_cost_and_saving(new_planner):
    shops = [shop | {"mean": [10, 0], "sd": [3, 0]} for shop in TWO_SHOPS["retailers"]]
    planner = new_planner(two_shops(products=[{"name": "Oak"}, {"name": "Ash"}], retailers=shops))
    oak = first_line(planner.space.products.model)
    assert (oak["Yearly cost"], oak["Warehouse saving"]) == ("$1,716", "+$5,863")
    assert "Selling price" not in oak


@pytest.mark.slow
def test_dragging_the_warehouse_gives_its_yearly_cost(new_planner):
    """With the shops 40 apart, the best site costs 4,146 and one halfway there costs 5,917."""
    shops = [TWO_SHOPS["retailers"][0] | {"y": y} for y in (-20, 20)]
    planner = new_planner(two_shops(sites=[], retailers=shops))
    site = planner.answer().optimum.warehouses[0].point
    planner.drag(planner.spot(site), planner.spot((50, 0)), release=False)
    assert re.search(
        r"costs \$5,9\d\d a year, which is \$1,[78]\d\d more", planner.map.drag.caption
    )
    keys("Escape")


@pytest.mark.slow
def test_nothing_in_the_window_speaks_of_profit_or_of_a_season(new_planner):
    planner = new_planner(engine.example("restocking"))
    texts = []
    for page in (planner.space.retailers, planner.space.sites, planner.space.plan):
        planner.space.bring_up(page)
        for widget in planner.window.findChildren(QLabel) + planner.window.findChildren(
            QAbstractButton
        ):
            if widget.isVisible() and not planner.space.inputs.kind.isAncestorOf(widget):
                texts += [widget.text(), widget.toolTip(), widget.parentWidget().toolTip()]
    for model in (view.model() for view in planner.window.findChildren(QTableView)):
        for section in range(model.columnCount()):
            roles = (Role.DisplayRole, Role.ToolTipRole)
            texts += [model.headerData(section, ACROSS, role) or "" for role in roles]
    assert len(texts) > 200
    assert not [text for text in texts if re.search(r"profit|\bearn|season", text, re.IGNORECASE)]
