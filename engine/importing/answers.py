"""A draft set against its file, for the planner to check before anything changes."""

from engine.importing.choices import TableKind
from engine.importing.draft import Draft
from engine.importing.tally import Tally
from engine.plans.kinds import PlanKind
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.history import day_text
from engine.presentation.numbers import Numbers, spelled

_KINDS = {
    TableKind.STORE_LIST: "a store list",
    TableKind.WIDE_HISTORY: "a history with a column for each period or store",
    TableKind.LONG_HISTORY: "a history with a row for each store and period",
    TableKind.ORDER_LINES: "order lines",
}
# Totals that differ by less than this share agree.
_ROUNDING = 0.005


def reconciliation(draft: Draft, numbers: Numbers) -> Section:
    """What the table was taken for, and what became of its rows. Its warnings are the doubts."""
    tally = draft.tally
    beside = ", with its demand from a history" if draft.has_own_history else ""
    sentences = [f"The table was taken for {_KINDS[draft.kind]}{beside}."]
    if tally.span:
        first, last = map(day_text, tally.span)
        sentences.append(f"The dates run from {first} to {last}.")
    return Section(
        "What was read",
        sentences + _totals(draft, numbers),
        [_rows(tally)] if tally.read.rows else [],
        [_over_time(tally)] if len(tally.over_time) > 1 else [],
        [spelled(note.text, numbers) for note in draft.notes if note.doubt],
    )


def _totals(draft: Draft, numbers: Numbers) -> list[str]:
    """The scenario's demand is for one season, so a history's total is brought to one too."""
    if draft.retailers is None:
        return []
    tally, count = draft.tally, len(draft.retailers)
    ours = float(draft.retailers["mean"].sum())
    who = "1 retailer expects" if count == 1 else f"{numbers.fixed(count)} retailers expect"
    scenario = f"In the scenario, {who} {numbers.units(ours)} units a season."
    if not tally.over_time:
        return [scenario]
    seasons = len(tally.over_time) / draft.season
    theirs = tally.used.units / seasons
    sentences = [
        f"The {numbers.units(tally.used.units)} units used cover {numbers.units(seasons)} "
        f"seasons, which makes {numbers.units(theirs)} a season.",
        scenario,
    ]
    if draft.is_forecast:
        sentences.append(
            "That is a forecast, which follows the trend and the time of year, so it need not "
            "match the past average."
        )
    elif abs(ours - theirs) > _ROUNDING * abs(theirs):
        sentences.append(
            "The two differ where a store has gaps, was skipped, or has its demand from elsewhere."
        )
    return sentences


def _rows(tally: Tally) -> Table:
    rows = [
        ("In the file", *tally.read),
        *((f"Left out: {reason}", *amount) for reason, amount in tally.left_out.items()),
        ("Used", *tally.used),
    ]
    return Table("Rows and units", ("", "Rows", "Units"), rows, ("text", "units", "units"))


def _over_time(tally: Tally) -> Chart:
    labels, units = zip(*tally.over_time, strict=True)
    return Chart(
        "lines",
        "Demand over time",
        [Series("Units", range(1, len(units) + 1), units, PlanKind.DIRECT)],
        x_label=f"Period, from {labels[0]} to {labels[-1]}",
        y_label="Units",
        x_kind="units",
        y_kind="units",
        x_names=labels,
    )
