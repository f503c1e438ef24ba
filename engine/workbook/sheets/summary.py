"""The Summary sheet: one printed page for a manager to sign."""

import datetime
import io
import math
from collections.abc import Sequence

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from engine.plans.kinds import PlanKind
from engine.presentation import advice, brief
from engine.presentation.blocks import Section
from engine.presentation.brief_findings import HOW_SURE, doubts, how_sure
from engine.presentation.figures import picture
from engine.presentation.network_map import Scene, map_figure
from engine.presentation.numbers import NOISE, Numbers, share_of
from engine.presentation.text import printable, unbroken
from engine.presentation.viewport import Viewport
from engine.presentation.wording import site_name
from engine.version import VERSION
from engine.workbook.formulas import model as f
from engine.workbook.layout.book import LINE_POINTS, Book, Sheet, lines_needed
from engine.workbook.layout.checks import NOTICE, Checks
from engine.workbook.sheets.assumptions import assumptions
from engine.workbook.sheets.plans import PLANS, PlansSheet

SUMMARY = "Summary"
# The first two columns are as wide as the other four, and each half holds one map.
_WIDTHS = (16, 41.5, 14, 14, 14, 14)
_LAST, _HALF = len(_WIDTHS) - 1, 2
_SPAN = (_LAST, sum(_WIDTHS))
_MAP_PIXELS = (404, 250)
# A map is drawn this much larger and then shrunk, so that its labels leave room for the places.
_MAP_ZOOM = 1.25
# The figures of the Plans sheet that are repeated here, under their subjects.
_SUBJECTS = {
    "profit": "Money",
    "total_order": "Stock",
    "stock_value": "Stock",
    "stock_days": "Stock",
    "fill_rate": "Service",
    "service_level": "Service",
    "average_distance": "Delivery",
    "within_reach": "Delivery",
}
_DECIMALS = {"fine": 1, "distance": 1, "percent": 3}
_SIGNATURE = f"Approved by {'_' * 44}     Date {'_' * 20}"


def _rounded(value: float, decimals: int) -> float:
    """Round as a spreadsheet does, where a half goes away from 0."""
    return math.copysign(math.floor(abs(value) * 10**decimals + 0.5 + NOISE) / 10**decimals, value)


class SummarySheet:
    """Writes the page from the top down. `row` is the next free row."""

    def __init__(
        self, book: Book, sheet: Sheet, plans: PlansSheet, checks: Checks, numbers: Numbers
    ) -> None:
        self.book, self.sheet, self.plans, self.checks = book, sheet, plans, checks
        self.result, self.numbers, self.row = plans.result, numbers, 0
        self.compared = list(filter(None, [self.result.baseline, brief.rival(self.result)]))

    def write(self, limits: str, analyses: Sequence[Section]) -> None:
        """Write the page. `limits` says what a study was too large for, if anything."""
        sheet = self.sheet
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)
        self._decision()
        self._comparison()
        self._maps()
        self._options()
        if sentences := how_sure(self.result, analyses, self.numbers):
            expected, past, *under_what_ifs = sentences
            self._heading(HOW_SURE)
            self._say(f"{expected} {past}")
            self._say(" ".join(under_what_ifs))
        self._warn(doubts(analyses))
        self._assumptions()
        self._warn(brief.weighty_warnings(self.result, self.numbers))
        self._foot(limits)
        sheet.fit_to_pages(1, 1)
        sheet.center_horizontally()
        sheet.set_margins(0.5, 0.5, 0.4, 0.6)
        sheet.print_area(0, 0, self.row - 1, _LAST)

    def _say(self, text: str, *styles: str) -> None:
        if text:
            self.row = self.book.paragraph(self.sheet, self.row, _SPAN, text, *styles)

    def _heading(self, text: str) -> None:
        self.sheet.put(self.row, 0, text, self.book.style("heading"))
        self.sheet.set_row(self.row, 25)
        self.row += 1

    def _gap(self) -> None:
        self.sheet.set_row(self.row, 5)
        self.row += 1

    def _shade(self, kind: PlanKind) -> str:
        return "winner" if kind is advice.endorsed(self.result) else ""

    def _decision(self) -> None:
        book, result = self.book, self.result
        untitled = "Yearly plan" if result.scenario.all_year else "Season plan"
        self._say(printable(result.scenario.name) or untitled, "title")
        self._say(f"Depotwise {VERSION} report, {datetime.date.today():%Y-%m-%d}", "muted")
        self._say(advice.headline(result, self.numbers), "lead")
        self._say(" ".join(brief.decision(result, self.numbers)))
        for notice in result.notices:
            if notice.key == "samples":
                where = "and Products sheets mark" if result.scenario.products else "sheet marks"
                self._say(f"{notice.text} The Inputs {where} them.", "warning", "bold")
        # This line stays empty until an edit in Excel spoils or outdates a figure.
        self._say(" ", "alert")
        book.calculate(self.sheet, self.row - 1, 0, NOTICE, " ", book.style("alert", "wrap"))
        self.sheet.set_row(self.row - 1, 2 * LINE_POINTS)

    def _comparison(self) -> None:
        """Set the baseline beside the plan, in figures that follow those on the Plans sheet."""
        book, sheet, top = self.book, self.sheet, self.row
        headers = ["In figures", "", *(brief.role(self.result, kind) for kind in self.compared)]
        headers += ["Change", "Change in %"] if len(self.compared) > 1 else []
        for column, header in enumerate(headers):
            sheet.put(top, column, header, book.style("header", "right" if column else "left"))
        shown = [figure for figure in _SUBJECTS if figure in self.plans.figures]
        subjects = [_SUBJECTS[figure] for figure in shown]
        for at, (figure, subject) in enumerate(zip(shown, subjects, strict=True)):
            self.row += 1
            label = subject if subjects.index(subject) == at else None
            sheet.put(self.row, 0, label, book.style("ruled", "bold"))
            self._figure(figure)
        self.checks.strike_if_spoiled(sheet, (top + 1, _HALF, self.row, _LAST))
        self.row += 1

    def _figure(self, figure: str) -> None:
        book, sheet, row = self.book, self.sheet, self.row
        _, digits = self.plans.figures[figure]
        look = ("ruled", "shrink", "bold" if figure == "profit" else "")
        self.plans.label(sheet, row, 1, figure, look)
        values = [self.plans.values[kind][figure] for kind in self.compared]
        for column, (kind, value) in enumerate(zip(self.compared, values, strict=True), _HALF):
            cell = f"{PLANS}!{self.plans.cell(figure, kind)}"
            style = book.style(digits, *look, self._shade(kind))
            book.calculate(sheet, row, column, f'IF({cell}="","",{cell})', value, style)
        if len(values) > 1:
            self._change(figure, values, look)

    def _change(self, figure: str, values: list[float | None], look: tuple[str, ...]) -> None:
        """Write the change between a row's two figures, and that as a share of the first."""
        book, sheet, row, digits = self.book, self.sheet, self.row, self.plans.figures[figure][1]
        # The figures are subtracted as they are shown, but the money must match the headline.
        decimals = 4 if figure == "profit" else _DECIMALS.get(digits, 0)
        scale, digits = (100, "points") if digits == "percent" else (1, digits)
        (before, after), moved, share = values, None, None
        if before is not None and after is not None:
            moved = scale * (_rounded(after, decimals) - _rounded(before, decimals))
            share = share_of(round(after - before, 6) + 0.0, before)
        cells = [xl_rowcol_to_cell(row, _HALF + at) for at in range(2)]
        formula = f.change(*cells, decimals=decimals, scale=scale)
        book.calculate(sheet, row, _HALF + 2, formula, moved, book.signed(digits, *look))
        if digits == "points":  # a share of a share would only confuse
            sheet.put(row, _LAST, None, book.style(*look))
        else:
            style = book.signed("percent", *look)
            book.calculate(sheet, row, _LAST, f.change_share(*cells), share, style)

    def _maps(self) -> None:
        """Draw the compared plans at the same size, and with the same view."""
        result, sheet = self.result, self.sheet
        scenario, (width, height) = result.scenario, np.multiply(_MAP_PIXELS, _MAP_ZOOM) / 96
        scenes = [self._scene(kind) for kind in self.compared]
        places = np.vstack([scene.places() for scene in scenes])
        view = Viewport.fitting(places, scenario.geographic, (100 * width, 100 * height))
        sheet.set_row(self.row, 25)
        sheet.set_row_pixels(self.row + 1, _MAP_PIXELS[1] + 4)
        for column, kind, scene in zip((0, _HALF), self.compared, scenes, strict=False):
            title = brief.role(result, kind)
            sheet.put(self.row, column, title, self.book.style("heading"))
            options = {
                "image_data": io.BytesIO(picture(map_figure(scene, width, height, view))),
                "description": f"Map: {title}",
                "x_scale": 1 / _MAP_ZOOM,
                "y_scale": 1 / _MAP_ZOOM,
            }
            sheet.insert_image(self.row + 1, column, f"map{column}.png", options)
        self.row += 2

    def _scene(self, kind: PlanKind) -> Scene:
        """Show a plan with the names of its warehouses, and of the sites that the other uses."""
        plans, numbers = self.result.plans, self.numbers
        landmarks = {
            warehouse.point: site_name(self.result.scenario, warehouse, numbers)
            for each in self.compared
            for warehouse in plans[each].premises
            if each is kind or warehouse.own_site is not None
        }
        return Scene(self.result.scenario, plans[kind], landmarks=landmarks, numbers=numbers)

    def _options(self) -> None:
        book, sheet, result = self.book, self.sheet, self.result
        choices = brief.choices(result, self.numbers)
        table = brief.choices_table(result, choices)
        self._heading(table.title)
        sides = ["left" if kind == "text" else "right" for kind in table.kinds]
        for column, (header, side) in enumerate(zip(table.headers, sides, strict=True)):
            sheet.put(self.row, column, header, book.style("header", side))
        self._fit_row(table.headers, "bold")
        _, distances = self.plans.figures["average_distance"]
        for choice, cells in zip(choices, table.rows, strict=True):
            shade = "winner" if choice.is_advised else ""
            caution = "warning" if choice.plan and choice.plan.broken_rule else ""
            look = ("ruled", "wrap", "middle", shade, caution)
            for column, (cell, kind) in enumerate(zip(cells, table.kinds, strict=True)):
                digits = distances if kind == "distance" else kind
                style = book.style(digits, *look, sides[column])
                sheet.put(self.row, column, cell, style)
            self._fit_row(cells[:_HALF])
        self._gap()
        self._say(" ".join(brief.why(result, self.numbers)))

    def _fit_row(self, texts: Sequence[str], weight: str = "") -> None:
        """Make the row tall enough for the texts in its first columns, and go on to the next."""
        size = 11 if weight else 10
        lines = max(lines_needed(*pair, size) for pair in zip(texts, _WIDTHS, strict=False))
        self.sheet.set_row(self.row, 2 + LINE_POINTS * lines)
        self.row += 1

    def _assumptions(self) -> None:
        self._heading("Main assumptions")
        lines = [f"• {printable(line)}" for line in assumptions(self.result, self.numbers)]
        heights = np.cumsum([lines_needed(line, _SPAN[1] / 2) for line in lines])
        split = int(np.maximum(heights, heights[-1] - heights).argmin()) + 1
        style = self.book.style("wrap")
        for first, last, half in ((0, _HALF - 1, lines[:split]), (_HALF, _LAST, lines[split:])):
            self.sheet.merge_range(self.row, first, self.row, last, "", style)
            self.sheet.put(self.row, first, unbroken("\n".join(half)), style)
        tallest = max(heights[split - 1], heights[-1] - heights[split - 1])
        self.sheet.set_row(self.row, 4 + LINE_POINTS * int(tallest))
        self.row += 1

    def _warn(self, warnings: Sequence[str]) -> None:
        for text in warnings:
            self._say(f"Warning: {text}", "warning")

    def _foot(self, limits: str) -> None:
        if advice.endorsed(self.result) is not None:
            self.sheet.put(self.row, 0, _SIGNATURE)
            self.sheet.set_row(self.row, 32)
            self.row += 1
        self._gap()
        more = len(brief.minor_warnings(self.result, self.numbers))
        notes = [
            "Figures are rounded.",
            f"The {PLANS} sheet has every plan's figures{' and the lesser warnings' * bool(more)}.",
            "The sheets from Inputs on are not printed; to print one, clear its print area.",
            limits,
        ]
        self._say(" ".join(filter(None, notes)), "muted")
