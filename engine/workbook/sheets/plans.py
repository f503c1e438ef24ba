"""The Plans sheet: every plan's figures side by side as formulas, and why they differ."""

from collections.abc import Sequence

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.plans.breakdown import breakdown_lines
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation import wording
from engine.presentation.advice import endorsed
from engine.presentation.answer import difference_lines, real_cost_sentences, why_chart
from engine.presentation.brief import minor_warnings
from engine.presentation.numbers import Numbers
from engine.solvers.result import Result
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_figures import figure_formulas, figure_values, figures
from engine.workbook.formulas.plan_sheets import PlanSheets, of_plan
from engine.workbook.formulas.product_sheets import ProductSheets
from engine.workbook.layout.book import LINE_POINTS, Book, Sheet, lines_needed
from engine.workbook.layout.charts import add_live_gains
from engine.workbook.layout.checks import NOTICE, Checks, address
from engine.workbook.sheets.inputs import INPUTS_CHANGED

PLANS = "Plans"
_LABEL_WIDTH, _WIDTH = 26, 132
_ROW_PIXELS = 20
# "Why they differ" takes at least this many rows, which its chart needs.
_WHY_ROWS = 7
_LIVE = "Sites are fixed values; the other figures on this page are formulas over the yellow cells."


class PlansSheet:
    def __init__(
        self,
        book: Book,
        sheet: Sheet,
        sheets: PlanSheets,
        result: Result,
        checks: Checks,
        numbers: Numbers,
    ) -> None:
        """`result` has the plans of `sheets`, and any options that were found for the report."""
        self.checks = checks
        self.book, self.sheet, self.sheets, self.numbers = book, sheet, sheets, numbers
        self.result, self.kinds = result, list(sheets.plans)
        self.span = (len(self.kinds), _WIDTH)
        self.column_width = (_WIDTH - _LABEL_WIDTH) // len(self.kinds)
        self.figures, self.top = figures(sheets), 0
        self.values = {kind: figure_values(sheets, kind) for kind in self.kinds}

    def write(self) -> None:
        book, sheet, result, numbers = self.book, self.sheet, self.result, self.numbers
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, len(self.kinds), self.column_width)
        sheet.put(0, 0, PLANS, book.style("title"))
        self.top = self._plans_heading(book.paragraph(sheet, 1, self.span, "", "alert"))
        row = self._plans_table() + 1
        self._notice(1)
        if result.challenger is not None:
            row = self._why(row, result.challenger)
        for text in real_cost_sentences(result, result.leader, numbers):
            row = book.paragraph(sheet, row, self.span, text)
        for text in minor_warnings(result, numbers):
            row = book.paragraph(sheet, row, self.span, f"Warning: {text}", "warning")
        row = book.paragraph(sheet, row, self.span, _LIVE if book.live else "", "muted")
        sheet.fit_to_pages(1, 1)
        sheet.print_area(0, 0, row - 1, len(self.kinds))

    def _shade(self, kind: PlanKind) -> str:
        return "winner" if kind is endorsed(self.result) else ""

    def cell(self, figure: str, kind: PlanKind) -> str:
        row, column = self.top + list(self.figures).index(figure), 1 + self.kinds.index(kind)
        return xl_rowcol_to_cell(row, column, True, True)

    def _name(self, kind: PlanKind) -> str:
        """The Excel name of a plan's expected profit, or of its yearly cost."""
        return f"{kind}_{self.sheets.words.noun}"

    def _notice(self, row: int) -> None:
        """Write the line that stays empty until an edit in Excel spoils or outdates a figure."""
        self.book.calculate(self.sheet, row, 0, NOTICE, " ", self.book.style("alert", "wrap"))
        self.sheet.set_row(row, 31)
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
        for row, (label, texts) in enumerate(lines.items(), top + 1):
            sheet.put(row, 0, label, book.style("ruled", "wrap"))
            needed = max(lines_needed(text, self.column_width) for text in texts)
            sheet.set_row(row, 2 + LINE_POINTS * needed)
            for column, (kind, text) in enumerate(zip(plans, texts, strict=True), 1):
                caution = "warning" if plans[kind].broken_rule else ""
                style = book.style("ruled", "wrap", "right", caution, self._shade(kind))
                sheet.put(row, column, text, style)
        return top + 1 + len(lines)

    def _emphasis(self, figure: str) -> str:
        if figure == "profit":
            return "bold"
        return "muted" if figure in breakdown_lines(self.result.scenario) else ""

    def label(self, sheet: Sheet, row: int, column: int, figure: str, look: Sequence[str]) -> None:
        """Write a figure's label, which must stay in its row. That of the reach follows edits."""
        label, style = self.figures[figure][0], self.book.style(*look)
        if figure == "within_reach":
            before, _, after = label.partition(f"{self.result.scenario.network.reach:g}")
            formula = f'"{before}"&{f.name_of("network.reach")}&"{after}"'
            self.book.calculate(sheet, row, column, formula, label, style)
        else:
            sheet.put(row, column, label, style)
            self.checks.require_in_place(sheet.name, [(row, column, label)])

    def _plans_table(self) -> int:
        for row, figure in enumerate(self.figures, self.top):
            self.label(self.sheet, row, 0, figure, ("ruled", self._emphasis(figure)))
        for column, kind in enumerate(self.kinds, 1):
            self._plan_column(column, kind)
        return self.top + len(self.figures)

    def _plan_column(self, column: int, kind: PlanKind) -> None:
        book, cells = self.book, {figure: self.cell(figure, kind) for figure in self.figures}
        baseline = self.cell("profit", self.result.baseline)
        formulas = figure_formulas(self.sheets, kind, cells, baseline)
        values = self.values[kind]
        for row, (figure, (_, number_style)) in enumerate(self.figures.items(), self.top):
            style = book.style(
                number_style, "ruled", "shrink", self._emphasis(figure), self._shade(kind)
            )
            if values[figure] is None or figure not in formulas:
                self.sheet.put(row, column, values[figure], style)
            else:
                book.calculate(self.sheet, row, column, formulas[figure], values[figure], style)
        book.workbook.define_name(self._name(kind), f"={PLANS}!{cells['profit']}")

    def _reasons(self, challenger: PlanKind) -> dict[str, str]:
        """The formula of each line that "Why they differ" can have."""
        sheets, baseline = self.sheets, self.result.baseline
        reasons = difference_lines(sheets.scenario) | {"In all": ("profit",)}
        formulas = {
            label: f.total(
                f.gain(sheets.sign, self.cell(p, challenger), self.cell(p, baseline)) for p in parts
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
                self.checks.helper(f"{function}(0,{address(PLANS, row, 1)})", side(0, gain or 0))
                for row, gain in enumerate(bars.y, top + 1)
            ]
            sides.append([*cells[0], *cells[-1][1:]])
        labels = [PLANS, top + 1, 0, top + len(lines), 0]
        width = 7 * (_WIDTH - _LABEL_WIDTH) * (1 - 1 / len(self.kinds)) - 10
        rows = max(_WHY_ROWS, len(lines) + 2)
        add_live_gains(
            book, sheet, chart.title, labels, sides, (top, 2), (width, rows * _ROW_PIXELS - 5)
        )
        return top + rows
