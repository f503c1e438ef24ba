"""The Inputs and Sites sheets: every setting in a named cell, beside the key that reopens it."""

from typing import Any

from engine.model.freight import TARIFFS
from engine.model.geometry import EARTH_RADIUS
from engine.model.scenario import Scenario
from engine.model.schema import FORMAT, point_keys
from engine.model.settings import RETAILER_FIELDS, SETTINGS, Setting, describe
from engine.workbook.book import Book, Sheet
from engine.workbook.columns import Column, Columns
from engine.workbook.formulas import name_of

INPUTS, SITES = "Inputs", "Sites"
VALUE_HEADER, KEY_HEADER = "Value", "Key"
SITE_HEADERS = {"opening_cost": "Opening cost", "existing": "Exists already"}
_HELP_WIDTH = 78


def write_inputs(book: Book, sheet: Sheet, scenario: Scenario) -> None:
    for column, width in enumerate((26, 30, 13, _HELP_WIDTH, 34)):
        sheet.set_column(column, column, width)
    sheet.put(0, 0, "Inputs", book.style("title"))
    effect = "reprices the plans at the same sites" if book.live else "changes nothing in Excel"
    advice = (
        f"Changing a yellow cell {effect}. Open this workbook in Depotwise to find the best sites "
        "again."
    )
    book.paragraph(sheet, 1, (3, 145), advice, "muted")
    for column, header in enumerate(("Input", VALUE_HEADER, "Unit", "What it means", KEY_HEADER)):
        sheet.put(3, column, header, book.style("header"))
    sheet.freeze_panes(4, 0)
    sheet.fit_to_pages(1, 1)

    settings = list(SETTINGS.values())
    settings[3:3] = [describe(f"supplier.{key}") for key in point_keys((0, 0), scenario.geographic)]
    row = 4
    for setting in settings:
        _write_setting(book, sheet, row, setting, scenario)
        row += 1
    _describe(book, sheet, row, "Report format", "Lets Depotwise reopen this workbook.", "format")
    sheet.put(row, 1, FORMAT, book.style("ruled", "right"))

    sheet.put(row + 2, 0, "Worked out from the inputs", book.style("heading"))
    tariff, radii = TARIFFS[scenario.freight.mode], EARTH_RADIUS
    derived: list[tuple[str, str, str, Any]] = [
        (
            "missing_unit_cost",
            "Cost of a missing unit",
            'IF(when_out="lost_sale",price+goodwill,shortage_cost)',
            scenario.economics.missing_unit_cost,
        ),
        (
            "by_quantity",
            "Freight counts units",
            'IF(freight_mode="distance",0,1)',
            int(tariff.by_quantity),
        ),
        (
            "by_distance",
            "Freight counts distance",
            'IF(freight_mode="quantity",0,1)',
            int(tariff.by_distance),
        ),
        (
            "earth_radius",
            "Radius of the earth",
            f'IF(distance_unit="km",{radii["km"]},{radii["mi"]})',
            radii[scenario.distance.unit],
        ),
    ]
    for place, (name, label, formula, value) in enumerate(derived, row + 3):
        sheet.put(place, 0, label, book.style("ruled"))
        book.calculate(sheet, place, 1, formula, value, book.style("ruled"))
        book.workbook.define_name(name, f"={INPUTS}!$B${place + 1}")


def _write_setting(
    book: Book, sheet: Sheet, row: int, setting: Setting, scenario: Scenario
) -> None:
    meaning, value = setting.help, scenario.value(setting.key)
    choices = [choice for choice in setting.choices_for(scenario) if isinstance(choice, str)]
    if choices:
        meaning += f" Choose from: {', '.join(choices)}."
        sheet.data_validation(row, 1, row, 1, {"validate": "list", "source": choices})
    elif setting.numeric and setting.key != "network.warehouses":
        rule = {"validate": "decimal", "criteria": ">=", "value": -1e12}
        sheet.data_validation(row, 1, row, 1, rule | {"error_message": "Enter a number."})
    if setting.blank:
        meaning += f" Empty means: {setting.blank}."
    _describe(book, sheet, row, setting.label, meaning, setting.key)
    kind = ""
    if setting.kind == "percent":
        kind = "percent"
    elif isinstance(value, str) and not setting.numeric:
        kind = "typed"
    sheet.put(row, 1, value, book.style("input", "wrap", "right", kind))
    sheet.put(
        row, 2, setting.unit(scenario).strip("%"), book.style("ruled", "muted", "wrap", "indent")
    )
    book.workbook.define_name(name_of(setting.key), f"={INPUTS}!$B${row + 1}")
    lines = max(len(meaning) // (_HELP_WIDTH + 6), len(str(value)) // 30)
    sheet.set_row(row, 16 + 14.5 * min(lines, 4))


def _describe(book: Book, sheet: Sheet, row: int, label: str, meaning: str, key: str) -> None:
    sheet.put(row, 0, label, book.style("ruled", "wrap"))
    for column, text in ((3, meaning), (4, key)):
        sheet.put(row, column, text, book.style("ruled", "muted", "wrap", "indent"))


def write_sites(book: Book, sheet: Sheet, scenario: Scenario) -> None:
    table = Columns(SITES)
    for key in ("name", *point_keys((0, 0), scenario.geographic), *SITE_HEADERS):
        table.plan(key)
        header = SITE_HEADERS.get(key) or RETAILER_FIELDS[key][0]
        values = [getattr(site, key) for site in scenario.sites]
        table[key] = Column(
            header, values, ("input", "typed" * (key == "name")), width=30 if key == "name" else 15
        )
    table.write(book, sheet)
