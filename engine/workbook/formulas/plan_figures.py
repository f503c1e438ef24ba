"""A plan's column on the Plans sheet: a formula and a value for each figure."""

from collections.abc import Callable, Mapping
from statistics import fmean

from engine.costing.stock.policy import StockPoint
from engine.costing.stock.restocking import UNIT_COLUMNS
from engine.plans.kinds import PlanKind
from engine.plans.measures import Measure, Outlet, average_distance, measures_for
from engine.presentation.numbers import share_of
from engine.presentation.wording import baseline_name
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import (
    PlanSheets,
    counted,
    direct_column,
    of_plan,
    plan_column,
    store_column,
)
from engine.workbook.formulas.product_sheets import ProductSheets

# The measures that need the columns of shortages, which only a season has.
_OF_SHORTAGES = ("fill_rate", "stockout_chance")


def figures(sheets: PlanSheets) -> dict[str, tuple[str, str]]:
    """The label and style of each figure, in the order of their rows."""
    against = sheets.words.against(baseline_name(sheets.result.baseline).short)
    return {
        "profit": (sheets.policy.objective.label, "money"),
        "gain": (against, "gain"),
        "gain_share": (f"{against}, in %", "percent"),
        **{
            key: (measure.report_label or measure.label, _style(sheets, key, measure))
            for key, measure in _measures(sheets).items()
        },
        **{key: (line.label, "money") for key, line in sheets.lines.items()},
    }


def _measures(sheets: PlanSheets) -> dict[str, Measure]:
    measures = {
        key: measure
        for key, measure in measures_for(Outlet.REPORT, sheets.scenario).items()
        if sheets.has_shortages or key not in _OF_SHORTAGES
    }
    if sheets.has_stock and sheets.scenario.all_year:
        levels = [product.service_level for product in sheets.scenario.product_terms]
        label = "Average service level" if len(set(levels)) > 1 else "Service level"
        measures["service_level"] = Measure(
            f"{label} aimed for", "percent", lambda _: fmean(levels)
        )
    return measures


def _style(sheets: PlanSheets, key: str, measure: Measure) -> str:
    """Days and units short are often small, and so keep a decimal. So do short distances."""
    if measure.kind == "distance":
        return "distance" if average_distance(sheets.result.best) < 10 else "whole_distance"
    return "fine" if key in ("short", "stock_days") else measure.kind


def figure_values(sheets: PlanSheets, kind: PlanKind) -> dict[str, float | None]:
    """The value of each of a plan's figures, or None for a cell to leave empty."""
    plan, baseline = sheets.plans[kind], sheets.plans[sheets.result.baseline]
    gain = None if plan is baseline else plan.profit - baseline.profit
    return {
        "profit": plan.headline,
        "gain": gain,
        "gain_share": None if gain is None else share_of(gain, baseline.headline),
        **{key: measure.value(plan) for key, measure in _measures(sheets).items()},
        # Adding 0.0 turns a cost of -0.0 into 0.0.
        **{
            key: sheets.words.figure(line.sign * plan.breakdown.amounts[key]) + 0.0
            for key, line in sheets.lines.items()
        },
    }


def figure_formulas(
    sheets: PlanSheets, kind: PlanKind, cells: Mapping[str, str], baseline: str
) -> dict[str, str]:
    """The formula of each of a plan's figures, given the address of each in `cells`.

    `baseline` is the cell of the baseline's profit or cost. A measure that has no formula here is
    written as a fixed value.
    """
    if isinstance(sheets, ProductSheets):
        amounts = _of_products(sheets, kind)
    else:
        amounts = _of_one_product(sheets, kind, cells)
    amounts |= {"fixed": _fixed_costs(sheets), "opening": sheets.of_warehouses(kind, "opening")}
    amounts["handling"] = sheets.of_warehouses(kind, "handling") if sheets.sourced else "0"
    lines = sheets.lines
    formulas = {
        **_of_deliveries(sheets, kind),
        "profit": f.total(cells[key] for key in lines),
        "gain": f.gain(sheets.sign, cells["profit"], baseline),
        "gain_share": f.gain_share(cells["gain"], baseline),
        **{
            key: amounts[key] if line.sign == sheets.sign else f"-{amounts[key]}"
            for key, line in lines.items()
        },
    }
    if sheets.has_shortages:
        return formulas | {
            "total_order": amounts["order"],
            "short": amounts["short"],
            "fill_rate": f.fill_rate(amounts["mean"], cells["short"]),
            "stockout_chance": amounts["chance"],
        }
    if sheets.has_stock:
        return formulas | {
            **({"service_level": _service_level(sheets)} if sheets.scenario.all_year else {}),
            "stock_value": amounts["stock_value"],
            "stock_days": f.stock_days(cells["stock_value"], amounts["demand_value"]),
        }
    return formulas


def _of_deliveries(sheets: PlanSheets, kind: PlanKind) -> dict[str, str]:
    """The average delivery and the share of demand within reach, over each row's last leg."""
    if isinstance(sheets, ProductSheets):
        table, own, direct = sheets.demand, plan_column(kind, "last_leg"), "distance"
    else:
        table, own, direct = (
            sheets.retailers,
            plan_column(kind, "distance"),
            direct_column("distance"),
        )
    legs = own if sheets.plans[kind].warehouses else direct
    columns = [table.whole(key) for key in (legs, "mean", "counted")]
    return {
        "average_distance": f.weighted_average(*columns),
        "within_reach": f.share_within(f.name_of("network.reach"), *columns),
    }


def _service_level(sheets: PlanSheets) -> str:
    if isinstance(sheets, ProductSheets):
        products = sheets.products
        return f"AVERAGEIFS({products.whole('used.service_level')},{counted(products)})"
    return f.name_of("service.level")


def _fixed_costs(sheets: PlanSheets) -> str:
    with_own_cost = f'COUNTIFS({sheets.counted},{sheets.retailers.whole("fixed_cost")},">=0")'
    return f.fixed_costs(sheets.total("fixed_cost"), f"COUNTIFS({sheets.counted})", with_own_cost)


def _of_one_product(sheets: PlanSheets, kind: PlanKind, cells: Mapping[str, str]) -> dict[str, str]:
    def in_stores(kind: PlanKind, part: str) -> str:
        return sheets.delivered(kind, store_column(part))

    def everywhere(part: str) -> str:
        places: dict[StockPoint, Callable[[PlanKind, str], str]] = {
            StockPoint.DIRECT: sheets.shipped_direct,
            StockPoint.WAREHOUSE: sheets.of_warehouses,
            StockPoint.STORE: in_stores,
        }
        return f.total(
            summed(kind, part)
            for point, summed in places.items()
            if part in sheets.stock_keys(point)
        )

    def total(part: str) -> str:
        known = {"mean": demand, "order": cells.get("total_order"), "short": cells.get("short")}
        return known.get(part) or f"({everywhere(part)})"

    demand = sheets.total(sheets.priced("mean"))
    stock = sheets.policy.amount_formulas(sheets.product, total) if sheets.has_stock else {}
    if sheets.has_shortages:
        stock |= {part: everywhere(part) for part in ("order", "short")}
        stock["chance"] = f.average_chance(
            sheets.shipped_direct(kind, "chance"),
            sheets.of_warehouses(kind, "out"),
            f"COUNTIFS({sheets.counted})",
        )
    elif sheets.has_stock:
        stock["stock_value"] = f.at_cost(sheets.product, f.total(map(everywhere, UNIT_COLUMNS)))
        stock["demand_value"] = f.at_cost(sheets.product, demand)
    return stock | {
        "mean": demand,
        "direct_freight": sheets.shipped_direct(kind, "freight"),
        "inbound_freight": sheets.of_warehouses(kind, "freight"),
        "outbound_freight": sheets.delivered(kind, plan_column(kind, "freight")),
    }


def _of_products(sheets: ProductSheets, kind: PlanKind) -> dict[str, str]:
    """The plan's rows on the Results sheet, added up."""
    sums = {key: of_plan(sheets.results, kind, key) for key in sheets.results.columns}
    if not sheets.has_shortages:
        return sums
    selling = {"mean": '">0"'}
    chance = f.average_chance(
        sheets.of_demand("chance", selling | sheets.stocked_at_retailer(kind)),
        of_plan(sheets.stock, kind, "out"),
        f"MAX(1,COUNTIFS({sheets.demand_rows(selling)}))",
    )
    return sums | {"chance": chance}
