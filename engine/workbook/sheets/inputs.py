"""The Inputs sheet: every setting in a named cell, beside the key that reopens it."""

from engine.costing.freight.tariff import TARIFFS
from engine.costing.geometry import EARTH_RADIUS
from engine.scenario.scenario import Scenario
from engine.scenario.schema import point_keys
from engine.scenario.schema.declaration import Value
from engine.scenario.settings import SETTINGS, Setting, describe, product_figure
from engine.workbook.formulas import model as f
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.checks import NOTICE, SAMPLE, WORDS, Checks, address
from engine.workbook.layout.choice_words import all_words, is_choice, word_for
from engine.workbook.sheets.suppliers import lists_suppliers

INPUTS = "Inputs"
VALUE_HEADER, KEY_HEADER = "Value", "Key"
INPUTS_CHANGED = (
    "Inputs have changed: the figures are repriced at the same sites, but the words, the rules, "
    "the shading and the map are as exported. Open this workbook in Depotwise to renew them."
)
SHAPE_CHANGED = (
    "the shape of demand was changed to one that this workbook has no formulas for. Undo that, or "
    "open this workbook in Depotwise."
)
_HELP_WIDTH = 78
_SAMPLE_COLUMN, _HELP_COLUMN, _KEY_COLUMN = 3, 4, 5


def write_inputs(book: Book, sheet: Sheet, scenario: Scenario, checks: Checks) -> None:
    for column, width in enumerate((26, 30, 13, 12, _HELP_WIDTH, 34)):
        hidden = column == _SAMPLE_COLUMN and not scenario.samples
        sheet.set_column(column, column, width, None, {"hidden": hidden})
    sheet.put(0, 0, "Inputs", book.style("title"))
    book.calculate(sheet, 0, 1, NOTICE, " ", book.style("alert"))
    effect = "reprices the plans at the same sites" if book.live else "changes nothing in Excel"
    advice = (
        f"Changing a yellow cell {effect}. Open this workbook in Depotwise to find the best sites "
        "again."
    )
    if scenario.products:
        advice += " A product's own figure on the Products sheet comes before the one here."
    book.paragraph(sheet, 1, (_HELP_COLUMN, 145), advice, "muted")
    for column, header in enumerate(
        ("Input", VALUE_HEADER, "Unit", "Source", "What it means", KEY_HEADER)
    ):
        sheet.put(3, column, header, book.style("header"))
    sheet.freeze_panes(4, 0)
    sheet.repeat_rows(3)

    row = _write_settings(book, sheet, 4, scenario, checks)
    _describe(book, sheet, row, "Report format", "Lets Depotwise reopen this workbook.", "format")
    sheet.put(row, 1, scenario.format, book.style("ruled", "right"))
    last = _write_derived(book, sheet, row + 2, scenario, checks)
    sheet.print_area(0, 0, last, _HELP_COLUMN)  # the keys are for reopening alone


def _write_settings(book: Book, sheet: Sheet, top: int, scenario: Scenario, checks: Checks) -> int:
    """Write a row for each setting, and return the next free row."""
    settings, written_format = [], scenario.format
    for setting in SETTINGS.values():
        if _can_be_left_out(setting, scenario):
            continue
        if setting.since <= written_format:
            settings.append(setting)
        else:
            # Older releases would refuse its row, but formulas may still use its name.
            book.workbook.define_name(setting.excel_name, _constant(scenario.value(setting.key)))
    if lists_suppliers(scenario):
        settings.remove(describe("supplier.name"))
    else:
        axes = point_keys((0, 0), scenario.geographic)
        settings[3:3] = [describe(f"supplier.{key}") for key in axes]
    keys = [setting.key for setting in settings]
    recorded = {key: checks.record(key, word_for(key, scenario.value(key))) for key in keys}
    unchanged = [f"{f.name_of(key)}={cell}" for key, cell in recorded.items()]
    for row, (setting, is_unchanged) in enumerate(zip(settings, unchanged, strict=True), top):
        _write_setting(book, sheet, row, setting, scenario)
        style = book.style("ruled", "warning", "bold", "wrap")
        if setting.key in scenario.samples:
            mark = f'IF({is_unchanged},"Our sample","")'
            book.calculate(sheet, row, _SAMPLE_COLUMN, mark, "Our sample", style)
        else:
            sheet.put(row, _SAMPLE_COLUMN, None, style)
    checks.record(WORDS, all_words())
    for key in scenario.samples:
        checks.record(SAMPLE, _as_recorded(scenario, key))
    checks.require_in_place(INPUTS, [(row, _KEY_COLUMN, key) for row, key in enumerate(keys, top)])
    checks.require(
        [f'COUNTIF({INPUTS}!$F:$F,"{key}")=1' for key in keys],
        f"a row of the {INPUTS} sheet is there twice. Delete the copy.",
    )
    if not scenario.products:
        as_exported = is_choice("demand.distribution", scenario.demand.distribution)
        checks.require([as_exported], SHAPE_CHANGED)
    checks.expect(unchanged, INPUTS_CHANGED)
    return top + len(settings)


def _can_be_left_out(setting: Setting, scenario: Scenario) -> bool:
    """Whether a setting belongs to the other kind of study, and holds nothing to keep."""
    return scenario.value(setting.key) in (None, setting.neutral) and not (
        scenario.policy_reads(setting.key) or setting.key in scenario.policy.inputs
    )


def _is_hidden(setting: Setting, scenario: Scenario) -> bool:
    """Whether a setting's row is there only to reopen.

    A season shows all that its formulas read, since a choice in the workbook can switch them on.
    """
    return not (
        setting.applies(scenario) if scenario.all_year else scenario.policy_reads(setting.key)
    )


def _as_recorded(scenario: Scenario, key: str) -> str:
    """A product's sample goes with its value, so that reopening can tell if it was replaced."""
    own = product_figure(key)
    value = scenario.value(key) if own and own[0] < len(scenario.products) else None
    return f"{key}={value:.12g}" if isinstance(value, float) else key


def _constant(value: Value) -> str:
    if value is None or isinstance(value, str):
        return f'="{value or ""}"'
    return f"={value}".upper()


def _write_derived(book: Book, sheet: Sheet, top: int, scenario: Scenario, checks: Checks) -> int:
    """Write the figures that follow from the settings, and return the last row."""
    sheet.put(top, 0, "Worked out from the inputs", book.style("heading"))
    tariff = TARIFFS[scenario.freight.mode]
    derived: list[tuple[str, str, str, float]] = [
        (
            "missing_unit_cost",
            "Cost of a missing unit",
            f.missing_unit_cost("when_out", "price", "goodwill", "shortage_cost"),
            scenario.economics.missing_unit_cost,
        ),
        ("by_quantity", "Freight counts units", f.BY_QUANTITY, int(tariff.by_quantity)),
        ("by_distance", "Freight counts distance", f.BY_DISTANCE, int(tariff.by_distance)),
        ("earth_radius", "Radius of the earth", f.RADIUS, EARTH_RADIUS[scenario.distance.unit]),
    ]
    for place, (name, label, formula, value) in enumerate(derived, top + 1):
        sheet.put(place, 0, label, book.style("ruled"))
        book.calculate(sheet, place, 1, formula, value, book.style("ruled"))
        book.workbook.define_name(name, f"={address(INPUTS, place, 1)}")
        checks.require_in_place(INPUTS, [(place, 0, label)])
    return top + len(derived)


def _write_setting(
    book: Book, sheet: Sheet, row: int, setting: Setting, scenario: Scenario
) -> None:
    meaning, value = setting.help_for(scenario), word_for(setting.key, scenario.value(setting.key))
    choices = [word_for(setting.key, choice) for choice in setting.choices_for(scenario)]
    if choices:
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
    book.workbook.define_name(setting.excel_name, f"={INPUTS}!$B${row + 1}")
    lines = max(len(meaning) // (_HELP_WIDTH + 6), len(str(value)) // 30)
    sheet.set_row(row, 16 + 14.5 * min(lines, 4), None, {"hidden": _is_hidden(setting, scenario)})


def _describe(book: Book, sheet: Sheet, row: int, label: str, meaning: str, key: str) -> None:
    sheet.put(row, 0, label, book.style("ruled", "wrap"))
    for column, text in ((_HELP_COLUMN, meaning), (_KEY_COLUMN, key)):
        sheet.put(row, column, text, book.style("ruled", "muted", "wrap", "indent"))
