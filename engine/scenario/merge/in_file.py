"""Writing down what the next update needs to know of a file's lines, and reading it back."""

import datetime
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.scenario.contents.past_sales import read_series, series_text
from engine.scenario.merge.records import FileLines
from engine.scenario.merge.splicing import BY_DAY, IN_TOTAL, NO_LINES, Calendar, Lines
from engine.scenario.schema import MAX_MAGNITUDE
from engine.scenario.schema.history import History
from engine.scenario.schema.reading import FileDays, InFile, WaitingStore
from engine.scenario.tables.retailers import TEXT_KEYS, Retailers
from engine.scenario.tables.sales import Sales

_DAY_0 = datetime.date(1970, 1, 1)
_DAMAGED = "is damaged, so the history cannot be extended. Import all of its lines afresh"


def days_held(history: History) -> tuple[Ints, Ints] | None:
    """Return the days that the history's files covered and what is held of each, if it knows."""
    if history.file_days is None:
        return None
    try:
        first = (datetime.date.fromisoformat(history.file_days.first) - _DAY_0).days
        held = np.array(read_series(history.file_days.days, datetime.date.max.toordinal(), True))
        if not held.any() or not np.isin(held, range(BY_DAY + 1)).all():
            raise ValueError
    except ValueError:
        raise InputError.at("history.file_days", _DAMAGED) from None
    days = np.flatnonzero(held != NO_LINES)
    return days + first, held[days].astype(np.intp)


def lines_held(
    history: History, known: Sequence[InFile], product_row: Callable[[str], int]
) -> Lines:
    """Return the lines that are kept by day. Those of a product whose row is -1 are left out."""
    days, _ = days_held(history) or (np.zeros(1, dtype=np.intp), None)
    offsets_held, found = set((days - days[0]).tolist()), []
    for store, own in enumerate(known if history.file_days else ()):
        for name, text in own.get("by_day", {}).items():
            try:
                pairs = [word.split(":") for word in text.split()]
                sold = {int(day): float(units) for day, units in pairs}
                if sold.keys() - offsets_held or not all(
                    abs(x) <= MAX_MAGNITUDE for x in sold.values()
                ):
                    raise ValueError
            except ValueError:
                raise InputError.at(f"retailers[{store}].in_file.by_day", _DAMAGED) from None
            if (product := product_row(name)) >= 0:
                found += [(product, store, day, units) for day, units in sold.items()]
    table = np.array(found, dtype=float).reshape(-1, 4).T
    product_rows, stores, offsets = table[:3].astype(np.intp)
    return Lines(product_rows, stores, offsets + days[0], table[3])


def order_days(sales: Sales) -> Floats:
    """Return the days with an order, as periods × retailers, with NaN where they are not known."""
    counts = np.full(sales.units.shape[1:], math.nan)
    for row, own in sales.in_file.items():
        if "order_days" in own:
            try:
                counts[:, row] = read_series(own["order_days"], len(counts))
            except ValueError as error:
                raise InputError.at(f"retailers[{row}].in_file.order_days", str(error)) from None
    return counts


def on_periods(figures: Floats, periods: Sequence[str], wanted: Sequence[str]) -> Floats:
    """Move figures from their periods, on the last axis but one, to others. New ones get NaN."""
    index = {label: row for row, label in enumerate(periods)}
    rows = np.array([index.get(label, -1) for label in wanted])
    return np.where(rows[:, None] >= 0, figures[..., rows, :], np.nan)


def with_lines_kept(
    sales: Sales, file: FileLines, known: Sequence[InFile], counts: Floats | None, rows: Ints
) -> Sales:
    """Keep with the sales what the next update needs to know of the file.

    `known` is what is known of each of the file's stores already, and `counts` are their order
    days in each period of the sales. `rows` has the row among them of each retailer. The others
    wait, if they have lines that are kept by day.
    """
    calendar, in_file = file.calendar, [own.copy() for own in known]
    for own in in_file:
        own.pop("by_day", None)
        own.pop("order_days", None)
    file_days = None
    if calendar.is_dated:
        held = _held_after(calendar, sales.history)
        first = calendar.days[held != NO_LINES][0]
        lines = file.lines.only(held[calendar.index(file.lines)] == BY_DAY).by_day()
        for product, store, day, units in zip(*(own.tolist() for own in lines), strict=True):
            by_day, name = in_file[store].setdefault("by_day", {}), file.product_names[product]
            word = f"{day - first}:{units!r}".removesuffix(".0")
            by_day[name] = f"{by_day[name]} {word}" if name in by_day else word
        series = np.zeros(calendar.days[-1] - first + 1)
        series[calendar.days[held != NO_LINES] - first] = held[held != NO_LINES]
        others = np.setdiff1d(np.arange(len(in_file)), rows).tolist()
        file_days = FileDays(
            first=day_text(first),
            days=series_text(series),
            waiting=[
                _waiting(file, row, in_file[row])
                for row in others
                if "by_day" in in_file[row] and np.isfinite(file.stores.point(row)).all()
            ],
        )
    for row in rows.tolist():
        if counts is not None and not np.isnan(counts[:, row]).all():
            in_file[row]["order_days"] = series_text(counts[:, row])
    kept = {retailer: in_file[row] for retailer, row in enumerate(rows.tolist()) if in_file[row]}
    return replace(sales, in_file=kept).with_history(file_days=file_days)


def moments(file: FileLines, units: Floats) -> Floats:
    """Add up, for each group of places, these units of its lines and their units times place."""
    assert file.places is not None
    weighted = np.vstack([units, units * file.places])
    return np.transpose([np.bincount(file.lines.store, own, len(file.stores)) for own in weighted])


def remembered(retailers: Retailers, file: FileLines) -> Retailers:
    """Give the retailers of a new history what the first update will need to know of its file."""
    if (sales := retailers.sales) is None:
        return retailers
    known: list[InFile] = [{"key": key} if key else {} for key in file.keys]
    if file.places is not None:
        for own, figures in zip(known, moments(file, file.lines.units).tolist(), strict=True):
            own["moments"] = figures
    counts = None
    if file.are_orders:
        shape = 1, len(file.calendar.periods), len(file.stores)
        counts = file.calendar.totals(file.lines.order_days(0), shape)[0]
        counts = on_periods(counts, file.calendar.periods, sales.history.periods)
    return retailers.with_sales(with_lines_kept(sales, file, known, counts, file.rows))


def as_retailers(waiting: Sequence[WaitingStore], products: int) -> Retailers:
    """Return the waiting stores as retailers with no demand."""
    x, y = np.reshape([own["point"] for own in waiting], (-1, 2)).T
    demand = np.zeros((products, len(waiting)))
    texts = {key: [own["labels"].get(key, "") for own in waiting] for key in TEXT_KEYS}
    return Retailers.from_columns({**texts, "x": x, "y": y, "mean": demand, "sd": demand})


def day_text(day: int) -> str:
    return (_DAY_0 + datetime.timedelta(int(day))).isoformat()


def _held_after(calendar: Calendar, history: History) -> Ints:
    """Say what is held of each day. A history that was too large has lost its oldest periods."""
    held = np.where(calendar.is_at_end & (calendar.held != IN_TOTAL), BY_DAY, IN_TOTAL)
    if history.periods[0] in calendar.periods[1:]:
        first = calendar.periods.index(history.periods[0])
        held[np.maximum.accumulate(calendar.period_of) < first] = NO_LINES
    return held


def _waiting(file: FileLines, row: int, in_file: InFile) -> WaitingStore:
    labels = {key: file.stores[key][row] for key in TEXT_KEYS} | {"today": file.sources[row]}
    stated = {key: text for key, text in labels.items() if text}
    return {"labels": stated, "point": [*file.stores.point(row)], "in_file": in_file}
