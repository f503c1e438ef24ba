"""The Summary sheet: one printed page for a manager."""

import datetime
import io
import math
import textwrap
from collections.abc import Sequence

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.plans.breakdown import breakdown_lines
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation import advice, explanations, wording
from engine.presentation.answer import difference_lines, real_cost_sentences, why_chart
from engine.presentation.blocks import Section
from engine.presentation.changes import changes_section
from engine.presentation.figures import picture
from engine.presentation.network_map import Scene, map_figure
from engine.presentation.numbers import Numbers
from engine.presentation.shore import water_warnings
from engine.presentation.text import printable, unbroken
from engine.version import VERSION
from engine.workbook.evidence import findings
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_figures import figure_formulas, figure_values, figures
from engine.workbook.formulas.plan_sheets import PlanSheets, of_plan
from engine.workbook.formulas.product_sheets import ProductSheets
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.charts import add_live_gains
from engine.workbook.layout.checks import NOTICE, Checks, address
from engine.workbook.sheets.assumptions import assumptions
from engine.workbook.sheets.inputs import INPUTS_CHANGED

SUMMARY = "Summary"
_LABEL_WIDTH, _WIDTH = 24, 132
_MAP_ROWS, _ROW_PIXELS = 16, 20
# "Why they differ" takes at least this many rows, which its chart needs.
_WHY_ROWS = 7


class SummarySheet:
    def __init__(
        self, book: Book, sheet: Sheet, sheets: PlanSheets, checks: Checks, numbers: Numbers
    ) -> None:
        self.checks = checks
        self.book, self.sheet, self.sheets, self.numbers = book, sheet, sheets, numbers
        self.result, self.kinds = sheets.result, list(sheets.plans)
        self.span = (len(self.kinds), _WIDTH)
        self.column_width = (_WIDTH - _LABEL_WIDTH) // len(self.kinds)
        self.figures, self.top = figures(sheets), 0

    def write(self, size_note: str, analyses: Sequence[Section]) -> None:
        book, sheet, result, numbers = self.book, self.sheet, self.result, self.numbers
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, len(self.kinds), self.column_width)
        sheet.fit_to_pages(1, 1)
        sheet.center_horizontally()
        sheet.set_margins(0.5, 0.5, 0.4, 0.6)
        row = self._answer()
        below = book.paragraph(sheet, row, self.span, "", "alert")
        self.top = self._plans_heading(self._map(self._how_sure(below, analyses)))
        self._notice(row)
        row = self._plans_table() + 1
        if result.challenger is not None:
            row = self._why(row, result.challenger)
        for text in real_cost_sentences(result, result.leader, numbers):
            row = book.paragraph(sheet, row, self.span, text)
        for notice in result.notices:
            if notice.key != "samples":
                text = f"Warning: {notice.spelled(numbers.money)}"
                row = book.paragraph(sheet, row, self.span, text, "warning")
        for text in water_warnings(result, numbers):
            row = book.paragraph(sheet, row, self.span, f"Warning: {text}", "warning")
        row = book.paragraph(sheet, row, self.span, size_note, "muted")
        sheet.print_area(0, 0, row - 1, len(self.kinds))

    def _answer(self) -> int:
        """Write the title and the recommendation, and return the next row."""
        book, sheet, result, numbers = self.book, self.sheet, self.result, self.numbers
        untitled = "Yearly plan" if result.scenario.all_year else "Season plan"
        title = printable(result.scenario.name) or untitled
        row = book.paragraph(sheet, 0, self.span, title, "title")
        made = f"Depotwise {VERSION} report, {datetime.date.today():%Y-%m-%d}"
        row = book.paragraph(sheet, row, self.span, made, "muted")
        row = book.paragraph(sheet, row, self.span, advice.headline(result, numbers), "lead")
        row = book.paragraph(sheet, row, self.span, advice.reason(result, numbers))
        if unstocked := explanations.unstocked(result, result.advised, numbers):
            row = book.paragraph(sheet, row, self.span, unstocked)
        if changes := changes_section(result, numbers):
            row = book.paragraph(sheet, row, self.span, " ".join(changes.sentences))
        for notice in result.notices:
            if notice.key == "samples":
                where = "and Products sheets mark" if result.scenario.products else "sheet marks"
                text = f"{notice.text} The Inputs {where} them."
                row = book.paragraph(sheet, row, self.span, text, "warning", "bold")
        return row

    def _heading(self, row: int, column: int, text: str) -> int:
        """Write a heading, and return the next row."""
        self.sheet.put(row, column, text, self.book.style("heading"))
        self.sheet.set_row(row, 24)
        return row + 1

    def _how_sure(self, top: int, analyses: Sequence[Section]) -> int:
        book, sheet, row = self.book, self.sheet, self._heading(top, 0, "How sure it is")
        lines = {"Is it the best plan?": (advice.certainty(self.result, self.numbers), "")}
        for label, texts in (lines | findings(self.result, analyses)).items():
            sheet.put(row, 0, label, book.style("bold", "wrap"))
            for text, style in zip(texts, ("text", "warning"), strict=True):
                if text:
                    span = (len(self.kinds), self.column_width * len(self.kinds))
                    row = book.paragraph(sheet, row, span, text, style, first=1)
        return row

    def _map(self, top: int) -> int:
        """Draw the map with the main assumptions beside it, and return the next row."""
        result, sheet, last = self.result, self.sheet, len(self.kinds)
        beside = round(0.6 * last) + 1
        plan = None if result.advised is None else result.best
        subject = "retailers" if plan is None else "recommended plan"
        self._heading(top, 0, f"The {subject}")
        top = self._heading(top, beside, "Main assumptions")
        style = self.book.style("wrap")
        sheet.merge_range(top, beside, top + _MAP_ROWS - 1, last, "", style)
        lines = [f"• {printable(line)}" for line in assumptions(result, self.numbers)]
        sheet.put(top, beside, unbroken("\n".join(lines)), style)
        # Each row gets a height of its own, which no viewer refits, and more if the text needs it.
        letters = self.column_width * (last - beside + 1)
        needed = sum(len(textwrap.wrap(line, letters)) for line in lines) * _ROW_PIXELS
        for row in range(top, top + _MAP_ROWS):
            sheet.set_row_pixels(row, max(_ROW_PIXELS + 1, math.ceil(needed / _MAP_ROWS)))
        width = 7 * (_LABEL_WIDTH + self.column_width * (beside - 1))
        scene = Scene(result.scenario, plan, numbers=self.numbers)
        figure = map_figure(scene, width / 96, _MAP_ROWS * _ROW_PIXELS / 96)  # Excel's pixels
        options = {
            "image_data": io.BytesIO(picture(figure)),
            "description": f"Map of the {subject}",
        }
        sheet.insert_image(top, 0, "map.png", options)
        return top + _MAP_ROWS

    def _shade(self, kind: PlanKind) -> str:
        return "winner" if kind == self.result.advised else ""

    def _cell(self, figure: str, kind: PlanKind) -> str:
        row, column = self.top + list(self.figures).index(figure), 1 + self.kinds.index(kind)
        return xl_rowcol_to_cell(row, column, True, True)

    def _name(self, kind: PlanKind) -> str:
        """The Excel name of a plan's expected profit, or of its yearly cost."""
        return f"{kind}_{self.sheets.words.noun}"

    def _notice(self, row: int) -> None:
        """Write the line that stays empty until an edit in Excel spoils or outdates a figure."""
        self.book.calculate(self.sheet, row, 0, NOTICE, " ", self.book.style("alert", "wrap"))
        self.sheet.set_row(row, 31)
        labels = [(at, 0, label) for at, (label, _) in enumerate(self.figures.values(), self.top)]
        self.checks.require_in_place(SUMMARY, labels)
        self.checks.require(
            [f"ISNUMBER({self._name(kind)})" for kind in self.kinds],
            f"a {self.sheets.words.noun} cannot be worked out. Undo the last change.",
        )
        tolerance = 0.05 + 1e-10 * self.result.best.breakdown.scale
        unchanged = [
            f"ABS({self._name(kind)}-({plan.headline:.4f}))<={tolerance:.4f}"
            for kind, plan in self.sheets.plans.items()
        ]
        self.checks.expect(unchanged, INPUTS_CHANGED)
        bottom = self.top + len(self.figures) - 1
        self.checks.strike_if_spoiled(self.sheet, (self.top, 1, bottom, len(self.kinds)))

    def _plans_heading(self, top: int) -> int:
        """Write the rows of words above the plans' figures, and return the next row."""
        book, sheet, plans = self.book, self.sheet, self.sheets.plans
        scenario = self.result.scenario
        lines = {"Where": [wording.where(scenario, plan, self.numbers) for plan in plans.values()]}
        if any(plan.broken_rule for plan in plans.values()):
            lines["Breaks a rule"] = [
                f"Yes: {plan.broken_rule}" if plan.broken_rule else "No" for plan in plans.values()
            ]
        sheet.put(top, 0, "The plans side by side", book.style("header"))
        for column, kind in enumerate(plans, 1):
            sheet.put(top, column, PLAN_NAMES[kind], book.style("header", "right"))
        letters = 0.85 * (_WIDTH - _LABEL_WIDTH) / len(plans)
        for row, (label, texts) in enumerate(lines.items(), top + 1):
            sheet.put(row, 0, label, book.style("ruled", "wrap"))
            needed = math.ceil(max(map(len, texts)) / letters)
            sheet.set_row(row, 1 + 15 * min(max(needed, 2), 5))
            for column, (kind, text) in enumerate(zip(plans, texts, strict=True), 1):
                caution = "warning" if plans[kind].broken_rule else ""
                style = book.style("ruled", "wrap", "right", caution, self._shade(kind))
                sheet.put(row, column, text, style)
        return top + 1 + len(lines)

    def _emphasis(self, figure: str) -> str:
        if figure == "profit":
            return "bold"
        return "muted" if figure in breakdown_lines(self.result.scenario) else ""

    def _plans_table(self) -> int:
        for row, (figure, (label, _)) in enumerate(self.figures.items(), self.top):
            self.sheet.put(row, 0, label, self.book.style("ruled", self._emphasis(figure)))
        for column, kind in enumerate(self.kinds, 1):
            self._plan_column(column, kind)
        return self.top + len(self.figures)

    def _plan_column(self, column: int, kind: PlanKind) -> None:
        book, cells = self.book, {figure: self._cell(figure, kind) for figure in self.figures}
        baseline = self._cell("profit", self.result.baseline)
        formulas = figure_formulas(self.sheets, kind, cells, baseline)
        values = figure_values(self.sheets, kind)
        for row, (figure, (_, number_style)) in enumerate(self.figures.items(), self.top):
            style = book.style(
                number_style, "ruled", "shrink", self._emphasis(figure), self._shade(kind)
            )
            if values[figure] is None or figure not in formulas:
                self.sheet.put(row, column, values[figure], style)
            else:
                book.calculate(self.sheet, row, column, formulas[figure], values[figure], style)
        book.workbook.define_name(self._name(kind), f"={SUMMARY}!{cells['profit']}")

    def _reasons(self, challenger: PlanKind) -> dict[str, str]:
        """The formula of each line that "Why they differ" can have."""
        sheets, baseline = self.sheets, self.result.baseline
        reasons = difference_lines(sheets.scenario) | {"In all": ("profit",)}
        formulas = {
            label: f.total(
                f.gain(sheets.sign, self._cell(p, challenger), self._cell(p, baseline))
                for p in parts
            )
            for label, parts in reasons.items()
            if parts[0] in self.figures
        }
        if isinstance(sheets, ProductSheets):
            charges = (of_plan(sheets.results, k, "lane_charges") for k in (challenger, baseline))
            saved = f"({f.gain(-1, *charges)})"
            formulas |= {
                "Consolidation": saved,
                "Freight on load": f"{formulas['Freight']}-{saved}",
            }
        return formulas

    def _why(self, top: int, challenger: PlanKind) -> int:
        book, sheet = self.book, self.sheet
        sheet.put(top, 0, "Why they differ", book.style("heading"))
        chart = why_chart(self.result)
        (bars,) = chart.series
        lines, formulas = list(zip(bars.x, bars.y, strict=True)), self._reasons(challenger)
        for row, (label, gain) in enumerate(lines, top + 1):
            # Two plans often hold the same cycle stock, and rounding noise would show as "-$0".
            formula, value = f"ROUND({formulas[str(label)]},4)", round(gain or 0, 4) + 0.0
            emphasis = "bold" if label == "In all" else ""
            sheet.put(row, 0, label, book.style("ruled", emphasis))
            book.calculate(
                sheet, row, 1, formula, value, book.style("gain", "ruled", "shrink", emphasis)
            )
        self.checks.strike_if_spoiled(sheet, (top + 1, 1, top + len(lines), 1))
        sides = []
        for function, side in (("MAX", max), ("MIN", min)):
            cells = [
                self.checks.helper(f"{function}(0,{address(SUMMARY, row, 1)})", side(0, gain or 0))
                for row, gain in enumerate(bars.y, top + 1)
            ]
            sides.append([*cells[0], *cells[-1][1:]])
        labels = [SUMMARY, top + 1, 0, top + len(lines), 0]
        width = 7 * (_WIDTH - _LABEL_WIDTH) * (1 - 1 / len(self.kinds)) - 10
        rows = max(_WHY_ROWS, len(lines) + 2)
        add_live_gains(
            book, sheet, chart.title, labels, sides, (top, 2), (width, rows * _ROW_PIXELS - 5)
        )
        return top + rows
