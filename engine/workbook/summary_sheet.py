"""The Summary sheet: one printed page for a manager."""

import datetime
import io
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.presentation import wording
from engine.presentation.answer import BREAKDOWN, why_chart
from engine.presentation.figures import picture
from engine.presentation.network_map import Scene, map_figure
from engine.presentation.numbers import Numbers
from engine.presentation.text import printable
from engine.version import VERSION
from engine.workbook.book import Book, Sheet
from engine.workbook.charts import add_chart
from engine.workbook.plan_sheets import PlanSheets

SUMMARY = "Summary"
_LABEL_WIDTH, _WIDTH = 24, 112
_PIXELS = 7 * _WIDTH + 20
# Label, the plan's figure, and its style.
_FIGURES = {
    "profit": ("Expected profit", "money"),
    "gain": ("Against direct", "gain"),
    "gain_share": ("Against direct, in %", "percent"),
    "order": ("Units ordered", "units"),
    "short": ("Expected units short", "fine"),
    "fill_rate": ("Fill rate", "percent"),
    "chance": ("Chance of running out", "percent"),
    **{key: (label, "money") for key, (label, _) in BREAKDOWN.items()},
}


class SummarySheet:
    def __init__(self, book: Book, sheet: Sheet, sheets: PlanSheets, numbers: Numbers) -> None:
        self.book, self.sheet, self.sheets, self.numbers = book, sheet, sheets, numbers
        self.result, self.keys = sheets.result, list(sheets.plans)
        self.span = (len(self.keys), _WIDTH)
        self.top = 0

    def write(self, warnings: list[str], size_note: str) -> None:
        book, sheet, result, numbers = self.book, self.sheet, self.result, self.numbers
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, len(self.keys), (_WIDTH - _LABEL_WIDTH) / len(self.keys))
        sheet.fit_to_pages(1, 1)
        sheet.center_horizontally()
        row = book.paragraph(
            sheet, 0, self.span, printable(result.scenario.name) or "Season plan", "title"
        )
        made = f"Depotwise {VERSION} report, {datetime.date.today():%Y-%m-%d}"
        row = book.paragraph(sheet, row, self.span, made, "muted")
        row = book.paragraph(sheet, row + 1, self.span, wording.headline(result, numbers), "lead")
        row = book.paragraph(sheet, row, self.span, wording.reason(result, numbers))
        notice = book.paragraph(sheet, row, self.span, wording.certainty(result), "muted")
        self.top = book.paragraph(sheet, notice, self.span, "", "alert") + 2
        self._stale_notice(notice)
        row = self._plans_table() + 1
        image = io.BytesIO(
            picture(
                map_figure(Scene(result.scenario, result.best, numbers=numbers), _PIXELS / 100, 3.6)
            )
        )
        scale = 100 / 96  # Excel takes a picture's inches at 96 pixels each
        options = {
            "image_data": image,
            "x_scale": scale,
            "y_scale": scale,
            "description": "Map of the recommended plan",
        }
        sheet.insert_image(row, 0, "map.png", options)
        row = self._why(row + 19)
        for warning in warnings:
            row = book.paragraph(sheet, row, self.span, f"Warning: {warning}", "warning")
        row = book.paragraph(sheet, row, self.span, size_note, "muted")
        sheet.print_area(0, 0, row - 1, len(self.keys))

    def _cell(self, figure: str, key: str) -> str:
        return xl_rowcol_to_cell(self.top + list(_FIGURES).index(figure), 1 + self.keys.index(key))

    def _stale_notice(self, row: int) -> None:
        drift = "+".join(
            f"ABS({self._cell('profit', k)}-({p.profit:.4f}))" for k, p in self.sheets.plans.items()
        )
        text = (
            "Inputs have changed: the tables are repriced, but the words above and the map are not."
        )
        tolerance = 0.05 + 1e-10 * self.result.best.breakdown.revenue
        formula = f'IF({drift}>{tolerance:.4f},"{text}"," ")'
        self.book.calculate(self.sheet, row, 0, formula, " ", self.book.style("alert"))

    def _plans_table(self) -> int:
        book, sheet, top = self.book, self.sheet, self.top
        sheet.put(top - 2, 0, "The plans side by side", book.style("header"))
        sheet.put(top - 1, 0, "Where", book.style("ruled", "wrap"))
        sheet.set_row(top - 1, 31)
        for row, (figure, (label, _)) in enumerate(_FIGURES.items(), top):
            sheet.put(
                row,
                0,
                label,
                book.style("ruled", "bold" * (figure == "profit"), "muted" * (figure in BREAKDOWN)),
            )
        for column, (key, plan) in enumerate(self.sheets.plans.items(), 1):
            mark = "winner" * (key == self.result.recommended)
            sheet.put(top - 2, column, wording.PLAN_NAMES[key], book.style("header", "right"))
            place = wording.where(self.result.scenario, plan, self.numbers)
            sheet.put(top - 1, column, place, book.style("ruled", "wrap", "right", mark))
            for row, (figure, (formula, value)) in enumerate(self._figures(key).items(), top):
                emphasis = "bold" if figure == "profit" else "muted" * (figure in BREAKDOWN)
                style = book.style(_FIGURES[figure][1], "ruled", emphasis, mark)
                if value is None:
                    sheet.put(row, column, None, style)
                else:
                    book.calculate(sheet, row, column, formula, value, style)
            book.workbook.define_name(
                f"{key}_profit", f"={SUMMARY}!{xl_rowcol_to_cell(top, column, True, True)}"
            )
        return top + len(_FIGURES)

    def _figures(self, key: str) -> dict[str, tuple[str, Any]]:
        """A formula and a value for each of `_FIGURES`, in order."""
        sheets, plan, direct = self.sheets, self.sheets.plans[key], self.sheets.plans["direct"]
        cell = {figure: self._cell(figure, key) for figure in _FIGURES}
        base, means = self._cell("profit", "direct"), sheets.retailers.whole("mean")
        demand, own_costs = f"SUM({means})", sheets.retailers.whole("fixed_cost")

        def pooled(column: str) -> str:
            return f"SUM({sheets.of_warehouses(key, column)})"

        def everywhere(part: str) -> str:
            return f"{sheets.shipped_direct(key, part)}+{pooled(part)}"

        chances = "0"
        if plan.warehouses:
            chances, counts = (sheets.of_warehouses(key, part) for part in ("chance", "count"))
            chances = f"SUMPRODUCT({chances},{counts})"
        costs = {
            "revenue": f"price*{demand}",
            "salvage": f"salvage*({cell['order']}-{demand}+{cell['short']})",
            "purchase": f"unit_cost*{cell['order']}",
            "shortage": f"missing_unit_cost*{cell['short']}",
            "direct_freight": sheets.shipped_direct(key, "freight"),
            "inbound_freight": pooled("freight"),
            "outbound_freight": sheets.delivered(key, f"{key}.freight") if plan.warehouses else "0",
            "fixed": (
                f"(supplier_fixed_cost+SUM({own_costs})+retailer_fixed_cost*"
                f"(COUNT({means})-COUNT({own_costs})))"
            ),
            "opening": pooled("opening"),
        }
        gain = None if plan is direct else plan.profit - direct.profit
        share = gain / direct.profit if gain is not None and direct.profit > 0.005 else None
        return {
            "profit": (f"SUM({cell['revenue']}:{cell['opening']})", plan.profit),
            "gain": (f"{cell['profit']}-{base}", gain),
            "gain_share": (f'IF({base}>0.005,{cell["gain"]}/{base},"")', share),
            "order": (everywhere("order"), plan.total_order),
            "short": (everywhere("short"), plan.short),
            "fill_rate": (f'IF({demand}>0,MAX(0,1-{cell["short"]}/{demand}),"")', plan.fill_rate),
            "chance": (
                f"({sheets.shipped_direct(key, 'chance')}+{chances})/COUNT({means})",
                plan.stockout_chance,
            ),
            **{
                name: ("-" * (sign < 0) + costs[name], sign * getattr(plan.breakdown, name) + 0.0)
                for name, (_, sign) in BREAKDOWN.items()
            },
        }

    def _why(self, top: int) -> int:
        book, sheet, rival = self.book, self.sheet, self.result.challenger
        sheet.put(top, 0, "Why they differ", book.style("heading"))
        chart = why_chart(self.result)
        (bars,) = chart.series
        ranges = (
            ("revenue", "shortage"),
            ("direct_freight", "outbound_freight"),
            ("fixed", "opening"),
            ("revenue", "opening"),
        )
        lines = zip(bars.x, bars.y, ranges, strict=True)
        for row, (label, value, (first, last)) in enumerate(lines, top + 1):
            ours, theirs = (
                f"SUM({self._cell(first, k)}:{self._cell(last, k)})" for k in (rival, "direct")
            )
            emphasis = "bold" * (label == "In all")
            sheet.put(row, 0, label, book.style("ruled", emphasis))
            book.calculate(
                sheet, row, 1, f"{ours}-{theirs}", value, book.style("gain", "ruled", emphasis)
            )
        cells = [([SUMMARY, top + 1, 0, top + 4, 0], [SUMMARY, top + 1, 1, top + 4, 1])]
        width = 7 * (_WIDTH - _LABEL_WIDTH) * (1 - 1 / len(self.keys)) - 10
        add_chart(book, sheet, chart, cells, (top, 2), (width, 155), offset=14)
        return top + 9
