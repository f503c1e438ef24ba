"""The sheet to act on: the sites to open or close, what to order, and each retailer's source."""

from typing import Any

import numpy as np

from engine.plans.flows import real_orders
from engine.plans.kinds import PLAN_NAMES
from engine.plans.plan import Plan
from engine.presentation import explanations
from engine.presentation.advice import endorsed, headline
from engine.presentation.blocks import Section, Table
from engine.presentation.changes import changes_section, savings_meaning, source_names
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.restocking import levels_meaning, levels_table
from engine.presentation.text import printable
from engine.presentation.wording import retailer_name, warehouse_names
from engine.solvers.notices.stock import order_notices
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result
from engine.workbook.layout.checks import NOTICE
from engine.workbook.layout.section_sheets import FIXED, ROWS_ON_A_PAGE, SectionSheets

ACTIONS, SOURCES = "What to do", "Sources"
_OUTDATED = "The workbook was edited, and this sheet did not follow. Open it in Depotwise."

# Under each heading, a column's kind and its cells.
_Cells = dict[str, tuple[Kind, list[Any]]]


def write_actions(sheets: SectionSheets, result: Result, numbers: Numbers) -> None:
    book, warning = sheets.book, f'IF({NOTICE}=" "," ","{_OUTDATED}")'
    for section in action_sections(result, numbers):
        sheet = sheets.add(section, FIXED, one_page=True)
        book.calculate(sheet, 0, 1, warning, " ", book.style("alert"))


def action_sections(result: Result, numbers: Numbers) -> list[Section]:
    """The sheets that say how to carry out the advised plan, or else the baseline.

    Only a sheet's first page is printed, so the retailers' sources get a sheet of their own after
    a long list of orders, or where the page might cut off retailers that move.
    """
    kind = result.advised or result.baseline
    plan, changes = result.plans[kind], changes_section(result, numbers)
    sentences = [f"To carry out the plan “{PLAN_NAMES[kind]}”."]
    orders, remark = _what_to_order(plan, numbers)
    sentences += filter(None, [explanations.unstocked(result, kind, numbers), remark])
    warnings = [f"{headline(result, numbers)} Do not act on this plan."]
    if endorsed(result) is not None:
        warnings = [notice.text for notice in order_notices(plan, kind)]
    found = result.changes()
    sites = changes.tables[:1] if changes and found and (found.opened or found.closed) else []
    if changes and not sites:
        sentences.append(changes.sentences[0])
    sources = _sources(result, plan, numbers)
    meaning = [savings_meaning(result.scenario)] if found and len(found.moved) else []
    must_show = [*sites, *orders, sources] if meaning else orders
    if sum(len(table.rows) for table in must_show) <= ROWS_ON_A_PAGE:
        return [Section(ACTIONS, sentences + meaning, [*sites, *orders, sources], (), warnings)]
    sentences.append(f"Each retailer's source is on the next sheet, {SOURCES}.")
    return [
        Section(ACTIONS, sentences, [*sites, *orders], warnings=warnings),
        Section(SOURCES, meaning, [sources], warnings=warnings),
    ]


def _what_to_order(plan: Plan, numbers: Numbers) -> tuple[list[Table], str]:
    """The table of orders or of levels, which a study of freight alone lacks, and a remark."""
    if plan.problem.scenario.freight_only:
        return [], ""
    if plan.problem.scenario.all_year:
        return [levels_table(plan, numbers)], levels_meaning(plan)
    tokens = (plan.problem.direct.order * plan.stocked_at_retailer)[plan.retailer_orders == 0]
    left_out = explanations.token_orders(int((tokens > 0).sum()), tokens.sum(), numbers)
    return [_orders(plan, numbers)], left_out


def _table(title: str, columns: _Cells) -> Table:
    kinds, cells = zip(*columns.values(), strict=True)
    return Table(title, list(columns), list(zip(*cells, strict=True)), kinds)


def _retailer_names(plan: Plan) -> list[str]:
    return [retailer_name(name) for name in plan.problem.scenario.retailers["name"].tolist()]


def _orders(plan: Plan, numbers: Numbers) -> Table:
    scenario, products = plan.problem.scenario, plan.problem.scenario.product_terms
    names = [*warehouse_names(plan, numbers), *_retailer_names(plan)]
    orders = plan.retailer_orders
    if plan.operation is not None:
        orders = np.hstack([real_orders(plan.operation.season), orders])
    points, rows = np.nonzero(orders.T > 0)
    ordered, units = [products[row] for row in rows], orders[rows, points]
    kinds = np.where(points < len(plan.warehouses), "Warehouse", "Retailer")
    columns: _Cells = {
        "Stock point": ("text", [names[point] for point in points]),
        "Kind": ("text", kinds.tolist()),
    }
    if scenario.products:
        columns["Product"] = ("text", [product.name for product in ordered])
    columns["Supplier"] = ("text", [scenario.suppliers[each.supplier].name for each in ordered])
    columns["Units to order"] = ("units", units.tolist())
    if any(product.size != 1 for product in products):
        unit = printable(scenario.freight.load_unit)
        loads = units * [product.size for product in ordered]
        columns[f"Load ({unit})" if unit else "Load"] = ("units", loads.tolist())
    return _table("What to order before the season", columns)


def _source_names(plan: Plan, numbers: Numbers) -> list[str]:
    return source_names(plan, warehouse_names(plan, numbers))


def _sources(result: Result, plan: Plan, numbers: Numbers) -> Table:
    """A table of each retailer's source, led by those that move, in the order of their gains."""
    columns: _Cells = {
        "Retailer": ("text", _retailer_names(plan)),
        "Served from": ("text", _source_names(plan, numbers)),
    }
    stays = np.ones(len(plan.assignment), dtype=bool)
    if (found := result.changes()) is not None:
        stays[found.moved] = False
        columns["Today"] = ("text", _source_names(found.today, numbers))
        columns["Change"] = ("text", np.where(stays, "Stays", "Moves").tolist())
        columns["Delivery today"] = ("distance", found.today.distances.tolist())
    deliveries = zip(plan.distances.tolist(), plan.unstocked, strict=True)
    columns["Delivery"] = ("distance", [None if none else far for far, none in deliveries])
    gains = np.full(len(stays), np.nan)  # which sorts last
    if found is not None and len(found.moved):
        gains[found.moved] = found.savings.round(4) + 0.0
        columns[vocabulary(result.scenario).gain.capitalize()] = ("gain", gains.tolist())
    order = np.argsort(-gains, kind="stable").tolist()
    columns = {
        heading: (kind, [cells[row] for row in order]) for heading, (kind, cells) in columns.items()
    }
    title = "Each retailer's source"
    if plan.warehouses and any(product.direct for product in result.scenario.products):
        title += ", but for the products that go direct"
    return _table(title, columns)
