"""A plan's column on the Summary sheet: a formula and a value for each figure."""

from collections.abc import Mapping

from engine.plans.breakdown import breakdown_lines
from engine.plans.kinds import PlanKind
from engine.plans.measures import Measure, Outlet, measures_for
from engine.presentation.numbers import share_of
from engine.presentation.wording import baseline_name
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import PlanSheets, of_plan, plan_column
from engine.workbook.formulas.product_sheets import ProductSheets


def figures(sheets: PlanSheets) -> dict[str, tuple[str, str]]:
    """The label and style of each figure, in the order of their rows."""
    against = f"Against {baseline_name(sheets.result.baseline).short}"
    return {
        "profit": (sheets.policy.objective.label, "money"),
        "gain": (against, "gain"),
        "gain_share": (f"{against}, in %", "percent"),
        **{
            key: (measure.report_label or measure.label, _style(key, measure))
            for key, measure in _measures(sheets).items()
        },
        **{
            key: (label, "money")
            for key, (label, _) in breakdown_lines(sheets.scenario).items()
            if key != "handling" or sheets.sourced
        },
    }


def _measures(sheets: PlanSheets) -> dict[str, Measure]:
    return measures_for(Outlet.REPORT, sheets.scenario)


def _style(key: str, measure: Measure) -> str:
    """Distances and units short are often small, and so keep a decimal."""
    return "fine" if measure.kind == "distance" or key == "short" else measure.kind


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
            key: sign * plan.breakdown.amounts[key] + 0.0
            for key, (_, sign) in breakdown_lines(sheets.scenario).items()
        },
    }


def figure_formulas(
    sheets: PlanSheets, kind: PlanKind, cells: Mapping[str, str], baseline_profit: str
) -> dict[str, str]:
    """The formula of each of a plan's figures, given the address of each in `cells`.

    A measure that has no formula here is written as a fixed value.
    """
    if isinstance(sheets, ProductSheets):
        amounts = _of_products(sheets, kind)
    else:
        amounts = _of_one_product(sheets, kind, cells["total_order"], cells["short"])
    amounts |= {"fixed": _fixed_costs(sheets), "opening": sheets.of_warehouses(kind, "opening")}
    amounts["handling"] = sheets.of_warehouses(kind, "handling") if sheets.sourced else "0"
    lines = breakdown_lines(sheets.scenario)
    return {
        "profit": signed(sheets, f.total(cells[key] for key in lines if key in cells)),
        "gain": f.gain(signed(sheets, cells["profit"]), signed(sheets, baseline_profit)),
        "gain_share": f.gain_share(cells["gain"], baseline_profit),
        "total_order": amounts["order"],
        "short": amounts["short"],
        "fill_rate": f.fill_rate(amounts["mean"], cells["short"]),
        "stockout_chance": amounts["chance"],
        **{
            key: f"-{amounts[key]}" if sign < 0 else amounts[key]
            for key, (_, sign) in lines.items()
        },
    }


def signed(sheets: PlanSheets, formula: str) -> str:
    """Turn a profit into the headline figure, or back. They differ if plans are judged by cost."""
    return formula if sheets.policy.objective.sign > 0 else f"(-({formula}))"


def _fixed_costs(sheets: PlanSheets) -> str:
    with_own_cost = f'COUNTIFS({sheets.counted},{sheets.retailers.whole("fixed_cost")},">=0")'
    return f.fixed_costs(sheets.total("fixed_cost"), f"COUNTIFS({sheets.counted})", with_own_cost)


def _of_one_product(sheets: PlanSheets, kind: PlanKind, order: str, short: str) -> dict[str, str]:
    def everywhere(part: str) -> str:
        return f.total([sheets.shipped_direct(kind, part), sheets.of_warehouses(kind, part)])

    def total(part: str) -> str:
        return {"mean": demand, "order": order, "short": short}.get(part) or f"({everywhere(part)})"

    demand = sheets.total("mean")
    return {
        "mean": demand,
        "order": everywhere("order"),
        "short": everywhere("short"),
        "chance": f.average_chance(
            sheets.shipped_direct(kind, "chance"),
            sheets.of_warehouses(kind, "out"),
            f"COUNTIFS({sheets.counted})",
        ),
        **sheets.policy.amount_formulas(sheets.product, total),
        "direct_freight": sheets.shipped_direct(kind, "freight"),
        "inbound_freight": sheets.of_warehouses(kind, "freight"),
        "outbound_freight": sheets.delivered(kind, plan_column(kind, "freight")),
    }


def _of_products(sheets: ProductSheets, kind: PlanKind) -> dict[str, str]:
    """The plan's rows on the Results sheet, added up."""
    selling = {"mean": '">0"'}
    chance = f.average_chance(
        sheets.of_demand("chance", selling | sheets.stocked_at_retailer(kind)),
        of_plan(sheets.stock, kind, "out"),
        f"MAX(1,COUNTIFS({sheets.demand_rows(selling)}))",
    )
    sums = {key: of_plan(sheets.results, kind, key) for key in sheets.results.columns}
    return sums | {"chance": chance}
