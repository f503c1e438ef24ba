"""The Summary sheet: one printed page for a manager."""

import datetime
import io
import math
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
from engine.workbook.charts import add_live_gains
from engine.workbook.checks import NOTICE, Checks, address
from engine.workbook.inputs_sheet import INPUTS_CHANGED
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
# The lines of "Why they differ", and the figures that each adds up. All plans pay the same
# fixed costs.
_REASONS = {
    "Pooling": ("revenue", "salvage", "purchase", "shortage"),
    "Freight": ("direct_freight", "inbound_freight", "outbound_freight"),
    "Opening costs": ("opening",),
    "In all": ("profit",),
}


class SummarySheet:
    def __init__(
        self, book: Book, sheet: Sheet, sheets: PlanSheets, checks: Checks, numbers: Numbers
    ) -> None:
        self.checks = checks
        self.book, self.sheet, self.sheets, self.numbers = book, sheet, sheets, numbers
        self.result, self.keys = sheets.result, list(sheets.plans)
        self.span = (len(self.keys), _WIDTH)
        self.top = 0

    def write(self, size_note: str) -> None:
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
        row = book.paragraph(sheet, row, self.span, wording.certainty(result), "muted")
        for notice in result.notices:
            if notice.key == "samples":
                text = f"{notice.text} The Inputs sheet marks them."
                row = book.paragraph(sheet, row, self.span, text, "warning", "bold")
        self.top = self._plans_heading(book.paragraph(sheet, row, self.span, "", "alert"))
        self._notice(row)
        row = self._map(self._plans_table() + 1)
        if result.challenger is not None:
            row = self._why(row, result.challenger)
        for notice in result.notices:
            if notice.key != "samples":
                text = f"Warning: {notice.spelled(numbers.money)}"
                row = book.paragraph(sheet, row, self.span, text, "warning")
        row = book.paragraph(sheet, row, self.span, size_note, "muted")
        sheet.print_area(0, 0, row - 1, len(self.keys))

    def _map(self, top: int) -> int:
        result = self.result
        plan = None if result.advised is None else result.best
        figure = map_figure(Scene(result.scenario, plan, numbers=self.numbers), _PIXELS / 100, 3.6)
        scale = 100 / 96  # Excel takes a picture's inches at 96 pixels each
        options = {
            "image_data": io.BytesIO(picture(figure)),
            "x_scale": scale,
            "y_scale": scale,
            "description": f"Map of the {'retailers' if plan is None else 'recommended plan'}",
        }
        self.sheet.insert_image(top, 0, "map.png", options)
        return top + 19

    def _shade(self, key: str) -> str:
        return "winner" if key == self.result.advised else ""

    def _cell(self, figure: str, key: str) -> str:
        row, column = self.top + list(_FIGURES).index(figure), 1 + self.keys.index(key)
        return xl_rowcol_to_cell(row, column, True, True)

    def _notice(self, row: int) -> None:
        """The line that stays empty until an edit spoils or outdates something."""
        self.book.calculate(self.sheet, row, 0, NOTICE, " ", self.book.style("alert", "wrap"))
        self.sheet.set_row(row, 31)
        labels = [(at, 0, label) for at, (label, _) in enumerate(_FIGURES.values(), self.top)]
        self.checks.require_in_place(SUMMARY, labels)
        self.checks.require(
            [f"ISNUMBER({key}_profit)" for key in self.keys],
            "a profit cannot be worked out. Undo the last change.",
        )
        tolerance = 0.05 + 1e-10 * self.result.best.breakdown.revenue
        unchanged = [
            f"ABS({key}_profit-({plan.profit:.4f}))<={tolerance:.4f}"
            for key, plan in self.sheets.plans.items()
        ]
        self.checks.expect(unchanged, INPUTS_CHANGED)
        bottom = self.top + len(_FIGURES) - 1
        self.checks.strike_if_spoiled(self.sheet, (self.top, 1, bottom, len(self.keys)))

    def _plans_heading(self, top: int) -> int:
        """The rows of words above the figures. Returns the next row."""
        book, sheet, plans = self.book, self.sheet, self.sheets.plans
        scenario = self.result.scenario
        lines = {"Where": [wording.where(scenario, plan, self.numbers) for plan in plans.values()]}
        if any(plan.broken_rule for plan in plans.values()):
            lines["Breaks a rule"] = [
                f"Yes: {plan.broken_rule}" if plan.broken_rule else "No" for plan in plans.values()
            ]
        sheet.put(top, 0, "The plans side by side", book.style("header"))
        for column, key in enumerate(plans, 1):
            sheet.put(top, column, wording.PLAN_NAMES[key], book.style("header", "right"))
        letters = 0.85 * (_WIDTH - _LABEL_WIDTH) / len(plans)
        for row, (label, texts) in enumerate(lines.items(), top + 1):
            sheet.put(row, 0, label, book.style("ruled", "wrap"))
            needed = math.ceil(max(map(len, texts)) / letters)
            sheet.set_row(row, 1 + 15 * min(max(needed, 2), 5))
            for column, (key, text) in enumerate(zip(plans, texts, strict=True), 1):
                caution = "warning" if plans[key].broken_rule else ""
                style = book.style("ruled", "wrap", "right", caution, self._shade(key))
                sheet.put(row, column, text, style)
        return top + 1 + len(lines)

    def _plans_table(self) -> int:
        book, sheet, top = self.book, self.sheet, self.top
        for row, (figure, (label, _)) in enumerate(_FIGURES.items(), top):
            sheet.put(
                row,
                0,
                label,
                book.style("ruled", "bold" * (figure == "profit"), "muted" * (figure in BREAKDOWN)),
            )
        for column, key in enumerate(self.keys, 1):
            for row, (figure, (formula, value)) in enumerate(self._figures(key).items(), top):
                emphasis = "bold" if figure == "profit" else "muted" * (figure in BREAKDOWN)
                style = book.style(_FIGURES[figure][1], "ruled", emphasis, self._shade(key))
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
        base, demand = self._cell("profit", "direct"), sheets.total("mean")
        count = f"COUNTIFS({sheets.counted})"
        with_own_cost = f'COUNTIFS({sheets.counted},{sheets.retailers.whole("fixed_cost")},">=0")'

        def pooled(column: str) -> str:
            return sheets.of_warehouses(key, column)

        def everywhere(part: str) -> str:
            return f"{sheets.shipped_direct(key, part)}+{pooled(part)}"

        costs = {
            "revenue": f"price*{demand}",
            "salvage": f"salvage*({cell['order']}-{demand}+{cell['short']})",
            "purchase": f"unit_cost*{cell['order']}",
            "shortage": f"missing_unit_cost*{cell['short']}",
            "direct_freight": sheets.shipped_direct(key, "freight"),
            "inbound_freight": pooled("freight"),
            "outbound_freight": sheets.delivered(key, f"{key}.freight") if plan.warehouses else "0",
            "fixed": (
                f"(supplier_fixed_cost+{sheets.total('fixed_cost')}+retailer_fixed_cost*"
                f"({count}-{with_own_cost}))"
            ),
            "opening": pooled("opening"),
        }
        gain = None if plan is direct else plan.profit - direct.profit
        share = gain / direct.profit if gain is not None and direct.profit > 0.005 else None
        return {
            "profit": ("+".join(cell[name] for name in BREAKDOWN), plan.profit),
            "gain": (f"{cell['profit']}-{base}", gain),
            "gain_share": (f'IF({base}>0.005,{cell["gain"]}/{base},"")', share),
            "order": (everywhere("order"), plan.total_order),
            "short": (everywhere("short"), plan.short),
            "fill_rate": (f'IF({demand}>0,MAX(0,1-{cell["short"]}/{demand}),"")', plan.fill_rate),
            "chance": (
                f"({sheets.shipped_direct(key, 'chance')}+{pooled('out')})/{count}",
                plan.stockout_chance,
            ),
            **{
                name: ("-" * (sign < 0) + costs[name], sign * getattr(plan.breakdown, name) + 0.0)
                for name, (_, sign) in BREAKDOWN.items()
            },
        }

    def _why(self, top: int, rival: str) -> int:
        book, sheet = self.book, self.sheet
        sheet.put(top, 0, "Why they differ", book.style("heading"))
        chart = why_chart(self.result)
        (bars,) = chart.series
        lines = list(zip(_REASONS.items(), bars.y, strict=True))
        for row, ((label, parts), value) in enumerate(lines, top + 1):
            formula = "+".join(f"{self._cell(p, rival)}-{self._cell(p, 'direct')}" for p in parts)
            emphasis = "bold" if label == "In all" else ""
            sheet.put(row, 0, label, book.style("ruled", emphasis))
            book.calculate(sheet, row, 1, formula, value, book.style("gain", "ruled", emphasis))
        self.checks.strike_if_spoiled(sheet, (top + 1, 1, top + len(lines), 1))
        sides = []
        for function, side in (("MAX", max), ("MIN", min)):
            cells = [
                self.checks.helper(f"{function}(0,{address(SUMMARY, row, 1)})", side(0, gain or 0))
                for row, gain in enumerate(bars.y, top + 1)
            ]
            sides.append([*cells[0], *cells[-1][1:]])
        labels = [SUMMARY, top + 1, 0, top + len(lines), 0]
        width = 7 * (_WIDTH - _LABEL_WIDTH) * (1 - 1 / len(self.keys)) - 10
        add_live_gains(book, sheet, chart.title, labels, sides, (top, 2), (width, 155))
        return top + 9
