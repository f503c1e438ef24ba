"""What a scenario keeps of a file for next month: its reading, and its lines on one calendar."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from engine.arrays import Flags, Ints
from engine.errors import InputError
from engine.importing import records
from engine.importing.cells.dates import read_date
from engine.importing.cells.periods import numbers_in_time, shape_of
from engine.importing.choices import Choices, TableKind
from engine.importing.demand.rhythm import (
    DAY_0,
    STEPS,
    PeriodGrid,
    is_open,
    main_span,
    own_step,
    usual_silence,
)
from engine.importing.demand.timeline import whole_periods
from engine.importing.reading import Reading
from engine.importing.tables.table import ONE_EACH
from engine.scenario.merge.in_file import day_text, days_held
from engine.scenario.merge.records import FileLines, Incoming
from engine.scenario.merge.splicing import IN_TOTAL, NO_LINES, Calendar, Lines
from engine.scenario.scenario import Scenario
from engine.scenario.schema.history import SEASON_KEYS, History
from engine.scenario.schema.reading import FileReading

# A silence of up to this many days is a holiday, if the history has had one as long.
_HOLIDAY_DAYS = 3
# The day of a line that is in none of the periods.
_UNUSED = np.iinfo(np.intp).min


def with_memory(
    incoming: Incoming,
    sales: records.Lines | None,
    reading: Reading,
    choices: Choices,
    base: Scenario,
) -> Incoming:
    """Add how the file was read, and its lines if they have periods."""
    incoming = replace(incoming, reading=_remembered(reading, choices, sales))
    kept = (base if choices.extending else incoming).retailers.sales
    if sales is None or kept is None:
        return incoming
    if (step := _step_of(kept.history)) and sales.day is not None:
        day, calendar = _calendar(kept.history, step, sales.day, sales.are_orders, choices)
    else:
        day, calendar = _calendar_of_labels(kept.history, sales, choices.extending)
    # A store that is no retailer has only its cell's text, which another's may show the site for.
    texts = [sales.sources[row] for row in sales.rows]
    site_of = dict(zip(texts, incoming.sources.get("today", texts), strict=True))
    geometry = Scenario.with_defaults((0, 0), incoming.geographic).distance.geometry
    is_listed = reading.kind is TableKind.STORE_LIST
    file = FileLines(
        Lines(sales.product, sales.store, day, sales.units).only(day != _UNUSED),
        calendar,
        sales.are_orders,
        not (sales.are_orders or choices.gaps_are_zero),
        sales.product_names,
        sales.stores,
        sales.keys,
        [site_of.get(text, text) for text in sales.sources],
        sales.rows,
        is_listed,
        not is_listed and reading.columns.keys() & {"name", "id"} <= set(reading.labels_only),
        None if sales.places is None else geometry.vectors(*sales.places[day != _UNUSED].T),
        {key: getattr(choices, key) for key in SEASON_KEYS} if choices.extending else None,
        "id" in reading.columns and "id" not in reading.labels_only and not choices.group,
    )
    return replace(incoming, file=file)


def _remembered(
    reading: Reading, choices: Choices, sales: records.Lines | None
) -> FileReading | None:
    """Return the choices that read a later file alike, or None for a list that needed none."""
    if sales is None and not (choices.columns or choices.places or choices.product_columns):
        return None
    settled = reading.as_choices(replace(choices, columns={}))
    columns = {
        field: name for field, name in choices.columns.items() if field not in reading.columns
    }
    columns |= {
        field: "#rows" if name == ONE_EACH else name for field, name in settled.columns.items()
    }
    if reading.kind is not TableKind.STORE_LIST:  # in fewer lines, a customer may seem a store
        columns |= {field: "" for field in ("name", "id") if field not in reading.columns}
    keys = FileReading.model_fields.keys() - {"measures"}
    values: dict[str, Any] = {key: getattr(settled, key) for key in keys}
    values |= {
        "kind": settled.kind and settled.kind.value,
        "columns": columns,
        "marks": dict(settled.marks),
        "measures": list(reading.measures),
        "product_columns": settled.product_columns and list(settled.product_columns),
        "places": {text: [*map(float, point)] for text, point in settled.places.items()},
    }
    values |= {"day_first": _is_day_first(sales)} if sales else {"mean": None, "cv": None}
    return FileReading.model_construct(**values)


def _is_day_first(sales: records.Lines) -> bool | None:
    """Say which way round the dates were read, for a later file that cannot show it."""
    for code, line in zip(*np.unique(sales.period.codes, return_index=True), strict=True):
        by_day, by_month = (read_date(sales.period.labels[code], way) for way in (True, False))
        if sales.day is not None and by_day != by_month:
            return by_day is not None and (by_day.day - DAY_0).days == int(sales.day[line])
    return None


def _first_days(history: History) -> Ints:
    return np.array([(day - DAY_0).days for day in history.first_days], dtype=np.intp)


def _step_of(history: History) -> PeriodGrid | None:
    """Return the grid that the history's periods lie on, if they have evenly spaced dates."""
    if not len(firsts := _first_days(history)):
        return None
    if history.period is None:
        return step if (step := own_step(firsts)).days > 1 else None
    size, in_months, _ = STEPS[history.period]
    return PeriodGrid(size, in_months, int(PeriodGrid(1, in_months).number(firsts)[0]) % size)


def _calendar(
    history: History, step: PeriodGrid, day: Ints, orders: bool, choices: Choices
) -> tuple[Ints, Calendar]:
    """Cut the days of the history and the file into periods, as an import of both would.

    Also returns each line's day, which is _UNUSED if it is dated far from the rest.
    """
    new, lines = np.unique(day, return_counts=True)
    old, held, hole, strays = new[:0], new[:0], None, new[:0]
    if choices.extending:
        first, last = main_span(new, lines)
        is_stray = ((new < first) | (new > last)) & ~np.isin(
            step.number(new), step.number(_first_days(history))
        )
        new, strays = new[~is_stray], new[is_stray]
        if not orders and len(new) > 2 and own_step(new).days > step.days:
            raise _misfit(f"are too far apart for its {history.unit}s")
        known = days_held(history)
        old = known[0] if known else _assumed_days(history, step, new, orders)
        held = known[1] if known else np.full(len(old), IN_TOTAL)
    days = np.union1d(old, new)
    own, number_of = own_step(days), step.number(days)
    own = step if own.days >= step.days else own
    numbers, steps, _ = whole_periods(days, own, step, orders, choices)
    if len(old):
        hole = _hole(days, np.isin(days, old), own, old if history.file_days else new)
    of_day = np.full(len(days), NO_LINES)
    of_day[np.searchsorted(days, old)] = held
    return np.where(np.isin(day, strays), _UNUSED, day), Calendar(
        list(map(day_text, step.first_day(numbers))),
        steps,
        True,
        days,
        own.number(days),
        np.where(np.isin(number_of, numbers), np.searchsorted(numbers, number_of), -1),
        of_day,
        np.isin(days, new),
        np.isin(number_of, number_of[[0, -1]]) & (own != step),
        hole,
        strays.tolist(),
    )


def _assumed_days(history: History, step: PeriodGrid, new: Ints, orders: bool) -> Ints:
    """Take a history from an earlier release to have had lines in the rhythm of the new file."""
    numbers = step.number(_first_days(history))
    span = np.arange(*step.first_day(numbers[[0, -1]] + np.array([0, 1])))
    span = span[np.isin(step.number(span), numbers)]
    own = step if np.diff(step.number(new)).all() and not orders else own_step(new)
    own = STEPS["day"] if orders and len(new) < 3 else own
    usual = span[is_open(span, new) if own.days == 1 else own.first_day(own.number(span)) == span]
    first, last = own.number(new[[0, -1]])
    outside = (own.number(usual) < first) | (own.number(usual) > last)
    return np.union1d(usual[outside], np.intersect1d(new, span))


def _hole(days: Ints, is_old: Flags, own: PeriodGrid, usual: Ints) -> tuple[int, int] | None:
    """Find the longest silence that the history did not have already, if it is unusually long."""
    steps, limit = own.number(days), 0
    if own.days == 1:
        span = np.arange(days[0], days[-1] + 1)
        steps = np.searchsorted(span[is_open(span, days)], days)
        longest = np.diff(steps[np.isin(days, usual)]).max(initial=1) - 1
        limit = max(2 * usual_silence(usual), min(longest, _HOLIDAY_DAYS))
    silences = np.where(is_old[1:] & is_old[:-1], 0, np.diff(steps) - 1)
    if silences.max(initial=0) <= limit:
        return None
    first, after = own.first_day(own.number(days[silences.argmax() :][:2]) + np.array([1, 0]))
    return int(first), int(after) - 1


def _calendar_of_labels(
    history: History, sales: records.Lines, extending: bool
) -> tuple[Ints, Calendar]:
    """Order periods that are known only by their labels. Also return each line's among them."""
    labels, codes = sales.period
    if history.first_days and sales.day is not None:
        days, codes = np.unique(sales.day, return_inverse=True)
        labels = list(map(day_text, days))
    new, periods, hole = [labels[code] for code in np.unique(codes)], list(history.periods), None
    # The history has made-up labels for periods that its file lacked.
    old = [label for label in periods if not re.fullmatch(r"period -?\d+", label)] or periods
    if extending:
        if set(map(shape_of, old)).isdisjoint(map(shape_of, new)):
            raise _misfit(f"are written like '{new[0][:40]}', and its own like '{old[-1][:40]}'")
        both = list(dict.fromkeys(old + new))
        named = dict(zip(numbers_in_time(both) or range(len(both)), both, strict=True))
        periods = [named.get(n, f"period {n}") for n in range(min(named), max(named) + 1)]
        if lacking := np.flatnonzero(~np.isin(periods, [*history.periods, *new])).tolist():
            hole = lacking[0], lacking[-1]
    is_old, is_new = np.isin(periods, old) & extending, np.isin(periods, new)
    days, index = np.flatnonzero(is_old | is_new), {label: n for n, label in enumerate(periods)}
    steps, held = (is_old | is_new).astype(np.intp), np.where(is_old[days], IN_TOTAL, NO_LINES)
    calendar = Calendar(periods, steps, False, days, days, days, held, is_new[days], days < 0, hole)
    return np.array([index.get(label, _UNUSED) for label in labels])[codes], calendar


def _misfit(why: str) -> InputError:
    text = f"The file cannot extend the scenario's history, because its periods {why}."
    return InputError.at("", f"{text} Import it in place of the scenario's retailers instead.")
