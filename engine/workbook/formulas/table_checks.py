"""What must stay true of the Retailers and Warehouses tables for the figures to be right."""

from engine.scenario.schema import RETAILER_COLUMNS, axis_keys
from engine.workbook.formulas.plan_sheets import PlanSheets, counted, plan_rows
from engine.workbook.layout.checks import IS_NUMBER, Checks, empty_or, near, no_repeats
from engine.workbook.layout.columns import Columns


def check_warehouses(checks: Checks, sheets: PlanSheets) -> None:
    table, conditions = sheets.warehouses, []
    for kind in sheets.with_warehouses:
        rows, count = plan_rows(table, kind), len(sheets.plans[kind].warehouses)
        conditions += [
            f"COUNTIFS({rows})={count}",
            f"COUNTIFS({rows},{table.whole('net')},{IS_NUMBER})={count}",
            f"{sheets.of_warehouses(kind, 'count')}=COUNTIFS({sheets.served(kind)})",
        ]
    checks.require(
        conditions,
        "a row on Warehouses is missing, repeated or in error, or a retailer has a warehouse "
        "number that is not there. Undo that.",
    )


def check_deliveries(checks: Checks, sheets: PlanSheets) -> None:
    column = RETAILER_COLUMNS["deliveries"]
    if column.applies(sheets.scenario):
        checks.require(
            [empty_or(sheets.counted, sheets.retailers.whole(column.key), ">0")],
            f"“{column.in_report}” on Retailers must be empty, or a number above 0.",
        )


def check_retailers(checks: Checks, sheets: PlanSheets, exported_demand: float) -> None:
    check_deliveries(checks, sheets)
    _check_rows_are_whole(checks, sheets)
    _check_no_total_is_counted(checks, sheets, exported_demand)
    if sheets.scenario.quotes:
        checks.require(
            [no_repeats(sheets.retailers.whole("number"))],
            "two rows on Retailers have the same No., and so the same lanes. Give each its own.",
        )


def _check_rows_are_whole(checks: Checks, sheets: PlanSheets) -> None:
    table, means = sheets.retailers, sheets.retailers.whole("mean")
    conditions = [
        f"COUNTA({means})-COUNT({means})<=1",
        *(rest_is_totals(table, key, False) for key in axis_keys(sheets.geographic)),
        rest_is_totals(table, "mean", True),
        *has_figures(table, sheets.counted),
    ]
    checks.require(
        conditions,
        "a row on Retailers lacks a place, a demand, a deviation or its formulas. Complete it, "
        "or open this workbook in Depotwise. A total needs the name Total and no place.",
    )


def _check_no_total_is_counted(checks: Checks, sheets: PlanSheets, exported_demand: float) -> None:
    """Catch a total that was filled across the coordinates. It holds half of all the demand."""
    table, count = sheets.retailers, f"COUNTIFS({sheets.counted})"
    means, demand = table.whole("mean"), sheets.total("mean")
    axis = axis_keys(sheets.geographic)[0]
    its_x, all_x = f"INDEX({table.whole(axis)},MATCH(MAX({means}),{means},0))", sheets.total(axis)
    signs = (
        f"{count}>2",
        f"NOT({near(demand, exported_demand)})",
        near(f"2*MAX({means})", demand),
        f"OR({near(f'2*{its_x}', all_x)},{near(f'{count}*{its_x}', all_x)})",
    )
    checks.require(
        [f"NOT(AND({','.join(signs)}))"],
        "a total on Retailers seems to be counted as a retailer. Clear its place.",
    )


def has_figures(table: Columns, rows: str) -> list[str]:
    """Whether these rows have a number in every column of formulas."""
    return [
        f"COUNTIFS({rows},{table.whole(key)},{IS_NUMBER})=COUNTIFS({rows})"
        for key, column in table.columns.items()
        if column.formula
        and column.numeric
        and key not in ("counted", "fill_rate", "used.distribution")
    ]


def rest_is_totals(table: Columns, key: str, by_name: bool) -> str:
    """Whether the rows that are not counted hold nothing in a column, or only its sum."""
    total = f"SUMIFS({table.whole(key)},{counted(table)})"
    rest = f"SUM({table.whole(key)})"
    for name in ("*total*", "average") if by_name else ():
        named = f'{table.whole("name")},"{name}",{table.whole("counted")},"<>yes"'
        rest += f"-SUMIFS({table.whole(key)},{named})"
    return f"OR({near(rest, total)},{near(rest, f'2*{total}')})"
