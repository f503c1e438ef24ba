"""The Inputs sheet: every setting in a named cell, beside the key that reopens it."""

from engine.analysis.seasons import fitted_for
from engine.costing.freight.tariff import LEGS, TARIFFS
from engine.costing.geometry import EARTH_RADIUS
from engine.scenario.scenario import Scenario
from engine.scenario.schema import MAX_MAGNITUDE, point_keys
from engine.scenario.schema.declaration import Value
from engine.scenario.settings import SETTINGS, Setting, describe, product_figure
from engine.workbook.formulas import model as f
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.checks import FITTED_FOR, NOTICE, SAMPLE, WORDS, Checks, address
from engine.workbook.layout.choice_words import all_words, is_choice, word_for
from engine.workbook.sheets.suppliers import lead_days, lists_suppliers

INPUTS = "Inputs"
VALUE_HEADER, KEY_HEADER = "Value", "Key"
INPUTS_CHANGED = (
    "Inputs have changed: the figures follow them at the same sites, but the words, the rules, "
    "the options and the maps are as exported. Open this workbook in Depotwise to renew them."
)
SHAPE_CHANGED = (
    "the shape of demand was changed to one that this workbook has no formulas for. Undo that, or "
    "open this workbook in Depotwise."
)
NO_STOCK = (
    "this workbook is a study of freight alone, and has no formulas for stock. Clear the unit "
    "cost, or open this workbook in Depotwise."
)
_RETAILERS_CHANGED = (
    "the retailers were changed between shops and customers, which these formulas cannot follow. "
    "Undo that, or open this workbook in Depotwise."
)
_FITTED = (
    " The deviations were fitted to the sales history for these lead times and intervals, and are "
    "fitted again only when Depotwise opens the workbook."
)
# For each kind of limit on a setting: its test in Excel, and its words.
_LIMITS = {
    "ge": (">=", "at least"),
    "gt": (">", "above"),
    "le": ("<=", "at most"),
    "lt": ("<", "below"),
}
_HELP_WIDTH = 78
_SAMPLE_COLUMN, _HELP_COLUMN, _KEY_COLUMN = 3, 4, 5


def write_inputs(book: Book, sheet: Sheet, scenario: Scenario, checks: Checks) -> None:
    for column, width in enumerate((26, 30, 13, 12, _HELP_WIDTH, 34)):
        hidden = column == _SAMPLE_COLUMN and not scenario.samples
        sheet.set_column(column, column, width, None, {"hidden": hidden})
    sheet.put(0, 0, "Inputs", book.style("title"))
    book.calculate(sheet, 0, 1, NOTICE, " ", book.style("alert"))
    effect = "recalculates the plans at the same sites" if book.live else "changes nothing in Excel"
    advice = (
        f"Changing a yellow cell {effect}. Open this workbook in Depotwise to find the best sites "
        "again."
    )
    if scenario.products:
        advice += " A product's own figure on the Products sheet comes before the one here."
    if scenario.all_year:
        advice += " Inputs that play no part in this study are left out or hidden."
        advice += _FITTED if scenario.history and not scenario.freight_only else ""
    book.paragraph(sheet, 1, (_HELP_COLUMN, 145), advice, "muted")
    for column, header in enumerate(
        ("Input", VALUE_HEADER, "Unit", "Source", "What it means", KEY_HEADER)
    ):
        sheet.put(3, column, header, book.style("header"))
    sheet.freeze_panes(4, 0)

    row = _write_settings(book, sheet, 4, scenario, checks)
    _describe(book, sheet, row, "Report format", "Lets Depotwise reopen this workbook.", "format")
    sheet.put(row, 1, scenario.format, book.style("ruled", "right"))
    _write_derived(book, sheet, row + 2, scenario, checks)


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
    if fitted := fit_record(scenario):
        checks.record(FITTED_FOR, fitted)
    for key in scenario.samples:
        checks.record(SAMPLE, _as_recorded(scenario, key))
    checks.require_in_place(INPUTS, [(row, _KEY_COLUMN, key) for row, key in enumerate(keys, top)])
    checks.require(
        [f'COUNTIF({INPUTS}!$F:$F,"{key}")=1' for key in keys],
        f"a row of the {INPUTS} sheet is there twice. Delete the copy.",
    )
    for setting in settings:
        if setting.limits and scenario.policy_reads(setting.key):
            _check_limits(checks, setting)
    _check_formulas_suit(checks, scenario)
    checks.expect(unchanged, INPUTS_CHANGED)
    return top + len(settings)


def _check_limits(checks: Checks, setting: Setting) -> None:
    """Require a number in the setting's range, since a formula would also work with others."""
    cell, tests, phrases = setting.excel_name, [], []
    for kind, limit in setting.limits.items():
        operator, words = _LIMITS[kind]
        tests.append(f"{cell}{operator}{limit:G}")
        if abs(limit) < MAX_MAGNITUDE:
            shown = f"{limit:.0%}" if setting.kind == "percent" else f"{limit:,.12g}"
            phrases.append(f"{words} {shown}")
    wanted = f"a number that is {' and '.join(phrases)}" if phrases else "a number"
    checks.require(
        [f"AND(ISNUMBER({cell}),{','.join(tests)})"],
        f"“{setting.label}” on {INPUTS} must be {wanted}.",
    )


def _check_formulas_suit(checks: Checks, scenario: Scenario) -> None:
    """Catch the edits that would need other formulas than those that were written."""
    if not scenario.products:  # or else the Products sheet makes these checks
        if scenario.freight_only:
            checks.require(["N(unit_cost)=0"], NO_STOCK)
        else:
            as_exported = is_choice("demand.distribution", scenario.demand.distribution)
            checks.require([as_exported], SHAPE_CHANGED)
    if scenario.all_year:
        key = "restocking.stores_hold_stock"
        checks.require([is_choice(key, scenario.value(key))], _RETAILERS_CHANGED)
        checks.require(
            [
                'OR(truck_load="",N(truck_load)>0)',
                'OR(truck_rate="",MIN(N(truck_rate),N(truck_load))>0)',
            ],
            f"a truck on {INPUTS} must carry a load above 0, and any cost must be above 0 too.",
        )


def _can_be_left_out(setting: Setting, scenario: Scenario) -> bool:
    """Whether a setting belongs to the other kind of study, and holds nothing to keep."""
    belongs = scenario.policy_reads(setting.key) or setting.key in scenario.policy.inputs
    return not belongs and scenario.value(setting.key) in (None, setting.neutral)


def _is_hidden(setting: Setting, scenario: Scenario) -> bool:
    """Whether a setting's row is there only to reopen.

    A season shows all that its formulas read, since a choice in the workbook can switch them on.
    """
    return not (
        setting.applies(scenario) if scenario.all_year else scenario.policy_reads(setting.key)
    )


def fit_record(scenario: Scenario) -> str:
    """Describe what a history's fit depends on, so that reopening can tell if that was edited."""
    if (fitted := fitted_for(scenario)) is None:
        return ""
    demand_days, covers = fitted
    # Excel keeps only 15 digits, and products may be added or deleted without a new fit.
    return f"{demand_days:.12g} days, covers {sorted(set(map(tuple, covers)))}"


def _as_recorded(scenario: Scenario, key: str) -> str:
    """A product's sample goes with its value, so that reopening can tell if it was replaced."""
    own = product_figure(key)
    value = scenario.value(key) if own and own[0] < len(scenario.products) else None
    return f"{key}={value:.12g}" if isinstance(value, float) else key


def _constant(value: Value) -> str:
    if value is None or isinstance(value, str):
        return f'="{value or ""}"'
    return f"={value}".upper()


def _derived(scenario: Scenario) -> list[tuple[str, str, str, float]]:
    """List the Excel name, label, formula and value of each figure that follows from the inputs."""
    tariff = TARIFFS[scenario.freight.mode]
    derived: list[tuple[str, str, str, float]] = [
        ("by_quantity", "Freight counts units", f.BY_QUANTITY, int(tariff.by_quantity)),
        ("by_distance", "Freight counts distance", f.BY_DISTANCE, int(tariff.by_distance)),
        ("earth_radius", "Radius of the earth", f.RADIUS, EARTH_RADIUS[scenario.distance.unit]),
    ]
    if not scenario.all_year:
        formula = f.missing_unit_cost("when_out", "price", "goodwill", "shortage_cost")
        cost = scenario.economics.missing_unit_cost
        return [("missing_unit_cost", "Cost of a missing unit", formula, cost), *derived]
    for leg in LEGS:
        formula = f.deliveries(f.name_of(f"restocking.{leg}_every_days"))
        label = f"{leg.capitalize()} deliveries a year"
        derived.append((f"{leg}_deliveries", label, formula, scenario.deliveries(leg)))
    capped = int(scenario.tariffs["direct"].truck is not None)
    derived.append(("truck_caps", "A truck caps the freight", f.TRUCK_CAPS, capped))
    if not (scenario.products or scenario.freight_only):
        derived.append(
            ("lead_days", "Lead time in use", lead_days(scenario), scenario.lead_days(0))
        )
    return derived


def _write_derived(book: Book, sheet: Sheet, top: int, scenario: Scenario, checks: Checks) -> None:
    """Write the figures that follow from the settings."""
    sheet.put(top, 0, "Worked out from the inputs", book.style("heading"))
    derived = _derived(scenario)
    for place, (name, label, formula, value) in enumerate(derived, top + 1):
        sheet.put(place, 0, label, book.style("ruled"))
        digits = "fine" if name.endswith("_deliveries") else ""
        book.calculate(sheet, place, 1, formula, value, book.style("ruled", digits))
        book.workbook.define_name(name, f"={address(INPUTS, place, 1)}")
        checks.require_in_place(INPUTS, [(place, 0, label)])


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
