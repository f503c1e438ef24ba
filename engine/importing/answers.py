"""The reader's answers to Who, Where, How many and When, for the planner to check."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import all_of
from engine.importing.choices import TableKind
from engine.importing.demand.rhythm import STEPS, date_of
from engine.importing.demand.timeline import period_label
from engine.importing.draft import Draft
from engine.importing.headings.fields import COORDINATE_FIELDS
from engine.importing.locating.summary import places_summary
from engine.importing.reading import Column, Ground
from engine.importing.tables.table import ONE_EACH, FileTable
from engine.importing.tally import Tally
from engine.plans.kinds import PlanKind
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.history import day_text
from engine.presentation.numbers import Numbers, spelled
from engine.presentation.wording import plural
from engine.scenario.tables.retailers import Retailers

WHO, WHERE, HOW_MANY, WHEN = "Who", "Where", "How many", "When"
# The fields and choices that each question settles.
TOPICS = {
    WHO: ("name", "id", "group"),
    WHERE: (*COORDINATE_FIELDS, "address", "city", "region", "postcode", "country", "places"),
    HOW_MANY: ("units", "mean", "history_units"),
    WHEN: ("period", "history_period", "day_first", "swap_dates"),
}
GROUPS = {"place": "delivery place", "town": "town", "postcode": "postcode", "region": "region"}
_NO_COLUMN, _NO_DATES = "no column", "No dates"
_SAMPLES, _SAMPLED_ROWS, _COLUMNS_NAMED = 3, 200, 5
# Totals that differ by less than this share agree.
_ROUNDING = 0.005


@dataclass(frozen=True)
class Answer:
    """What the reader made of one question."""

    question: str
    # Where the answer comes from, such as "'City' and 'State'" or "no column".
    source: str
    samples: list[str]
    # What it comes to, such as "37,873 units". It is empty while something stands in the way.
    result: str
    ground: Ground

    def __str__(self) -> str:
        """Give the answer as a line for the console."""
        shown = self.samples if len("".join(self.samples)) < 40 else self.samples[:1]
        samples = f" ({'; '.join(shown)})" if shown else ""
        guessed = ", which is a guess" if self.ground is Ground.FALLBACK else ""
        if self.source == _NO_COLUMN:
            told = "the file has no dates" if self.result == _NO_DATES else self.result
            return f"{self.question}: {told or 'no column gives this'}."
        link = "one for" if self.source.startswith("each ") else "from"
        lead = f"{self.result}, {link}" if self.result else f"not known yet, but will be {link}"
        return f"{self.question}: {lead} {self.source}{samples}{guessed}."


def answers(draft: Draft, numbers: Numbers) -> list[Answer]:
    """Answer the four questions, as far as the draft has got."""
    count = len(draft.retailers or draft.points)
    results = {
        WHO: plural(count, "retailer") if count else "",
        WHERE: places_summary(draft.points, draft.geographic, draft.columns)
        if len(draft.points)
        else "",
        HOW_MANY: _units(draft),
        WHEN: _span(draft),
    }
    found = []
    for question, topics in TOPICS.items():
        grounds = set(map(draft.reading.ground, topics))
        ground = next((g for g in (Ground.FALLBACK, Ground.CHOSEN) if g in grounds), Ground.KNOWN)
        source, samples = _source(draft, question)
        found.append(Answer(question, source, samples, spelled(results[question], numbers), ground))
    return found


def table_for(draft: Draft, question: str) -> FileTable | None:
    """Return the table that answers a question. Units and dates may have a table of their own."""
    keys = ("history", "demand", "stores") if question in (HOW_MANY, WHEN) else ("stores",)
    return next((draft.tables[key].table for key in keys if key in draft.tables), None)


def _source(draft: Draft, question: str) -> tuple[str, list[str]]:
    """Name the columns that answer a question, and give some of their values."""
    reading, table = draft.reading, table_for(draft, question)
    if table is None:
        return _NO_COLUMN, []
    # Among the topics, "group" is how lines are gathered, and not the column of that name.
    fields = [key for key in TOPICS[question] if key in reading.columns and key != "group"]
    if draft.has_own_history and question in (HOW_MANY, WHEN):
        fields = [key for key in fields if key.startswith("history_")]
    # Coordinates beat a town, and a name beats an id.
    fields = [key for key in fields if key in (*COORDINATE_FIELDS, "name")] or fields
    columns = list(dict.fromkeys(own for key in fields for own in reading.columns[key]))
    is_gathered = reading.group or set(fields) <= set(reading.labels_only)
    if question == WHO and draft.kind is not TableKind.STORE_LIST and is_gathered:
        names = draft.retailers["name"][:_SAMPLES].tolist() if draft.retailers else []
        return f"each {GROUPS[reading.group or 'place']}", names
    if question == HOW_MANY and reading.product_columns:
        columns = list(reading.product_columns)
    is_wide = TableKind.WIDE_HISTORY in (reading.kind, reading.history_kind)
    is_undated = draft.past is None and draft.has_own_history and bool(draft.products)
    if question == WHEN and is_wide and not columns and not is_undated:
        figures = reading.columns.get("units") or reading.columns.get("history_units", ())
        return "the headings", [own.heading for own in figures[:_SAMPLES]]
    if not columns:
        return ("each row" if question == WHO else _NO_COLUMN), []
    if columns[0].heading == ONE_EACH:
        return "a count of the rows", []
    ignored = draft.tables["stores"].ignored if table is draft.table else ()
    shown = columns[:1] if question == HOW_MANY else columns
    return _named(table, columns), _samples(table, shown, ignored)


def _named(table: FileTable, columns: Sequence[Column]) -> str:
    titles = [table.title(own.position) for own in columns]
    if len(titles) > _COLUMNS_NAMED:
        return f"{len(titles):,} columns, {titles[0]} to {titles[-1]}"
    return all_of(titles)


def _samples(table: FileTable, columns: Sequence[Column], ignored: Collection[int]) -> list[str]:
    """Return the first few different values, with the columns of a row joined by commas."""
    rows = (table.row(row) for row in range(min(len(table), _SAMPLED_ROWS)) if row not in ignored)
    joined = (", ".join(filter(None, (row[own.position][:40] for own in columns))) for row in rows)
    return [" ".join(text.split()) for text in dict.fromkeys(joined) if text][:_SAMPLES]


def _units(draft: Draft) -> str:
    units = draft.tally.used.units
    if not units and draft.retailers is not None:  # the planner stated the demand
        units = float(draft.retailers["mean"].sum())
    products = f" of {plural(len(draft.products), 'product')}" if draft.products else ""
    return f"{Numbers().units(units)} units{products}" if units else ""


def _span(draft: Draft) -> str:
    tally, past = _with_times(draft), draft.past
    parts = [plural(len(past.periods), past.length or "period")] if past else []
    if tally.span:
        length = past.length if past else draft.choices.period
        are_months = length == "month" and {day.day for day in tally.span} == {1}
        days = (day_text(day).removeprefix("1 " if are_months else "") for day in tally.span)
        parts.append(" to ".join(dict.fromkeys(days)))
    elif past:
        parts.append(f"'{past.periods[0]}' to '{past.periods[-1]}'")
    elif draft.sales:
        parts.append(plural(len(np.unique(draft.sales.period.codes)), "period"))
    is_plain_list = draft.kind is TableKind.STORE_LIST and not draft.has_own_history
    is_undated = draft.retailers is not None or (is_plain_list and draft.table is not None)
    return ", ".join(parts) or (_NO_DATES if is_undated else "")


def _with_times(draft: Draft) -> Tally:
    """Return the tally, with the span and units over time filled in for an update's lines."""
    lines = draft.sales
    if not draft.choices.extending or lines is None or lines.day is None or not len(lines.day):
        return draft.tally
    step = STEPS[draft.choices.period or "day"]
    numbers, period_of = np.unique(step.number(lines.day), return_inverse=True)
    labels = (period_label(date_of(day), step) for day in step.first_day(numbers))
    over_time = list(zip(labels, np.bincount(period_of, lines.units).tolist(), strict=True))
    span = date_of(lines.day.min()), date_of(lines.day.max())
    return replace(draft.tally, span=span, over_time=over_time)


def left_out_sentence(tally: Tally, numbers: Numbers) -> str:
    """Say how many rows were used, and what was left out."""
    if not tally.read.rows:
        return ""
    if not tally.left_out:
        return f"Every row is used: {numbers.fixed(tally.read.rows)} in all."
    rows = f"Used {numbers.fixed(tally.used.rows)} of {plural(tally.read.rows, 'row', numbers)}."
    reason, most = max(tally.left_out.items(), key=lambda item: abs(item[1].units))
    others = ", and more" if len(tally.left_out) > 1 else ""
    amount = (
        f"{numbers.units(most.units)} units" if most.units else plural(most.rows, "row", numbers)
    )
    return f"{rows} Left out: {amount} ({reason}){others}."


def expected_sentence(retailers: Retailers, numbers: Numbers) -> str:
    """Say how many units the retailers expect in a season."""
    count = len(retailers)
    who = "1 retailer expects" if count == 1 else f"{numbers.fixed(count)} retailers expect"
    return f"In the scenario, {who} {numbers.units(retailers['mean'].sum())} units a season."


def reconciliation(draft: Draft, numbers: Numbers, all_year: bool = False) -> Section:
    """Say what became of the file's rows and units."""
    tally = _with_times(draft)
    return Section(
        "What was read",
        [] if all_year else _totals(draft, numbers),
        [_rows(tally)] if tally.read.rows else [],
        [_over_time(tally)] if len(tally.over_time) > 1 else [],
    )


def _totals(draft: Draft, numbers: Numbers) -> list[str]:
    """Set the file's units beside the scenario's demand, both for one season."""
    if draft.retailers is None or draft.choices.extending:
        return []
    tally, ours = draft.tally, float(draft.retailers["mean"].sum())
    scenario = expected_sentence(draft.retailers, numbers)
    if not tally.over_time:
        return [scenario]
    seasons = len(tally.over_time) / tally.season
    theirs = tally.used.units / seasons
    sentences = [
        f"The {numbers.units(tally.used.units)} units used cover {numbers.units(seasons)} "
        f"seasons, which makes {numbers.units(theirs)} a season.",
        scenario,
    ]
    if tally.is_forecast:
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
