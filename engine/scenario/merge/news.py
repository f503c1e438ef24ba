"""Telling the planner what next month's lines added and replaced, and what to doubt about them."""

from collections.abc import Iterable

import numpy as np

from engine.arrays import Flags, Floats
from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.errors import some_of
from engine.names import name_key
from engine.scenario.edits.products import correlation_typed_over
from engine.scenario.merge.in_file import day_text
from engine.scenario.merge.matching import Matching
from engine.scenario.merge.records import Changes, FileLines
from engine.scenario.merge.splicing import Lines, Spliced
from engine.scenario.scenario import Scenario
from engine.scenario.tables.periods import periods_text
from engine.scenario.tables.sales import Sales

# A loss of more than this share of the units is a doubt.
_DOUBTFUL_SHARE = 0.1
# The stores that are silent in new periods are set against this many earlier stretches at most.
_STRETCHES = 24
# New sales are unusual if they are this many times smaller or larger than any before.
_UNUSUAL_FACTOR = 2
# It takes this many earlier stretches of time to say so.
_FEWEST_STRETCHES = 4


def tell_lines(before: Sales, file: FileLines, spliced: Spliced, changes: Changes) -> None:
    """Say which of the file's lines were added, which replaced others, and which have to wait.

    The file's stores and products are those of `before`.
    """
    calendar, lines, products = file.calendar, file.lines, len(before.units)
    is_old, used = calendar.is_old[calendar.index(lines)], spliced.used[: len(lines.units)]
    history, periods = before.history, calendar.periods
    is_added = ~np.isin(periods, history.periods)
    if (~is_old).any():
        changes.lead_with(f"Added {_amount(lines.only(~is_old), file)}.")
    if (is_old & used).any():
        now, was = lines.only(is_old & used), float(spliced.replaced[:products].sum())
        text = f"Took {_amount(now, file)} in place of the {_units(was)} that the same stores had."
        if now.units.sum() < (1 - _DOUBTFUL_SHARE) * was:
            changes.doubt(f"{text} Check that the file has all of their lines for that time.")
        else:
            changes.lead_with(text)
            _doubt_first_day(
                spliced.dropped.only(spliced.dropped.product < products), file, changes
            )
    _doubt_strangers(before, lines, is_old, changes)
    if not used.all():
        unused, why = lines.only(~used), "as the history has that time already"
        if calendar.is_renewed[calendar.index(lines)].all():
            period_of = calendar.period_of[calendar.index(unused)]
            parts = [_amount(unused.only(period_of == own), file) for own in np.unique(period_of)]
            why += f" and the file has only a part of the {history.unit}"
            changes.say(f"Left out {some_of(parts)}, {why}.")
        else:
            changes.doubt(
                f"Left out {_amount(unused, file)}, {why}. To add late lines, export all the lines "
                "since their date."
            )
    more = f" ({is_added.sum():,} more)" if is_added.any() else ", as before"
    changes.say(f"The history has {periods_text(history, len(periods))}{more}.")
    if calendar.is_dated and calendar.period_of[-1] < 0:
        last = calendar.days[np.flatnonzero(calendar.period_of >= 0).max(initial=0)]
        waiting = spliced.lines.only(
            (spliced.lines.day > last) & (spliced.lines.product < products)
        )
        changes.say(f"Kept until their {history.unit} is whole: {_amount(waiting, file)}.")
    if strays := [day_text(day) for day in calendar.strays]:
        changes.doubt(
            f"Left out the lines for {some_of(strays)}, far from the rest. Check their dates."
        )
    if calendar.hole:
        effect = "are gaps" if file.has_gaps else "count as no sales, so demand may be too low"
        changes.doubt(
            f"Neither the history nor the file has anything {_span(*calendar.hole, file)}. "
            f"Those days {effect}. Update with their lines too."
        )
    is_added &= calendar.count_steps(calendar.in_file) > 0
    if is_added.any():
        _tell_added(before, file, spliced.units[:products, is_added], changes)


def _doubt_first_day(dropped: Lines, file: FileLines, changes: Changes) -> None:
    """Doubt a file that lacks many of the history's units for its first day, as from midday on."""
    first = file.lines.day.min()
    old, new = (lines.only(lines.day == first) for lines in (dropped, file.lines))
    lost = np.maximum(old.followed_by(new._replace(units=-new.units)).by_day().units, 0).sum()
    if lost > _DOUBTFUL_SHARE * old.units.sum() > 0:
        changes.doubt(
            f"The file lacks {_units(lost)} that the history had {_span(first, first, file)}, its "
            "first day, so those are gone. If it starts within that day, export the whole day."
        )


def _doubt_strangers(before: Sales, lines: Lines, is_old: Flags, changes: Changes) -> None:
    """Doubt a file whose stores are all new, or mostly new in a time that the history has."""
    overlap = bool(is_old.any())
    lines = lines.only(is_old) if overlap else lines
    share = _silent_share(np.abs(lines.units), np.any(before.recorded, axis=0)[lines.store])
    if share == 1 or (overlap and share > 0.5):
        changes.doubt(
            f"Stores that the history lacks have {share:.0%} of the file's units"
            f"{' for the same time' * overlap}. If they are its stores under other names, "
            "demand is now counted twice: import the file in place of the retailers instead."
        )


def _tell_added(before: Sales, file: FileLines, added: Floats, changes: Changes) -> None:
    """Say which stores have nothing in the added periods, and doubt sales that are unusual."""
    past, sold = np.fmax(before.units, 0), np.nansum(added, axis=1) > 0
    silent = np.any(before.recorded, axis=0) & (sold.sum(axis=0) == 0)
    by_size = np.argsort(-past.sum(axis=(0, 1)))
    names = some_of([f"'{name}'" for name in file.stores["name"][by_size[silent[by_size]]]])
    kept = "They keep their past, and have " + ("gaps" if file.has_gaps else "zeros")
    length = min(added.shape[1], past.shape[1] // 2)
    ends = range(past.shape[1], length - 1, -length)[:_STRETCHES]
    total, stretches = past.sum(axis=1), [past[:, end - length : end].sum(axis=1) for end in ends]
    usual = max(_silent_share(total - own, own > 0) for own in stretches)
    if (share := _silent_share(total, sold)) > usual + _DOUBTFUL_SHARE:
        whose = f", such as {names}" if silent.any() else ""
        changes.doubt(
            f"The file may cover only some of the stores or products. Those with nothing new made "
            f"{share:.0%} of past sales{whose}. {kept} until you update with their lines too."
        )
        return
    if silent.any():
        changes.say(f"Retailers with nothing new ({silent.sum():,}): {names}. {kept}.")
    _doubt_total(past.sum(axis=(0, 2)), np.nansum(added, axis=(0, 2)), changes)


def _doubt_total(past: Floats, added: Floats, changes: Changes) -> None:
    """Doubt the added periods' totals if no earlier stretch of their length came near them."""
    if len(past) < _FEWEST_STRETCHES * len(added):
        return
    usual, units = np.convolve(past, np.ones(len(added)), "valid"), float(added.sum())
    least, most = float(usual.min()), float(usual.max())
    if not least / _UNUSUAL_FACTOR <= units <= most * _UNUSUAL_FACTOR:
        limit = f"least {_units(least)}" if units < least else f"most {_units(most)}"
        changes.doubt(
            f"The new sales are {_units(units)}, but as long a time has always had at {limit}. "
            "Check that the file is whole, and counts in the same unit as before."
        )


def _silent_share(weights: Floats, sold: Flags) -> float:
    return float(weights[~sold].sum() / weights.sum()) if weights.sum() > 0 else 0.0


def tell_stores(base: Scenario, scenario: Scenario, changes: Changes) -> None:
    """Name the new retailers and products."""
    added = [f"'{name}'" for name in scenario.retailers["name"][len(base.retailers) :]]
    changes.name(f"New, and so added ({len(added):,})", added)
    changes.name("New products", [own.name for own in scenario.products[len(base.products) :]])


def tell_changed_stores(matching: Matching, is_changed: Flags, changes: Changes) -> None:
    """Name the retailers that have another name or address in the file."""
    if names := [f"'{matching.old_names[row]}'" for row in matching.old_rows[is_changed]]:
        changes.doubt(
            f"The file has another name or address for {some_of(names, 8)}. Stores with the same "
            "id and town were taken to be the same, and keep their old names and places."
        )


def tell_other_sources(base: Scenario, sources: Iterable[str], changes: Changes) -> None:
    """Name the known retailers that the file's `sources` give another of the scenario's sites."""
    row_of = {name_key(site.name): row for row, site in enumerate(base.sites)}
    stores = zip(base.retailers["name"], base.retailers["today"], sources, strict=False)
    names = [
        f"'{name}'" for name, was, now in stores if row_of.get(name_key(now)) not in (None, was)
    ]
    lead = "Retailers that keep their source, although the file names another"
    changes.name(f"{lead} ({len(names):,})", names)


def tell_new_sites(base: Scenario, scenario: Scenario, changes: Changes) -> None:
    if added := [f"'{site.name}'" for site in scenario.sites[len(base.sites) :]]:
        changes.doubt(
            f"Check the place and the opening cost of {some_of(added, 8)}, which new stores name "
            "as their source. If you have renamed that site, set their source and remove this one."
        )


def tell_demand(base: Scenario, scenario: Scenario, summary: str, changes: Changes) -> None:
    """Say how demand moved, and which demand did not follow the history."""
    retailers, span, scale = scenario.retailers, "season", 1.0
    if scenario.restocking:
        span, scale = "year", DAYS_A_YEAR / scenario.restocking.demand_days
    was, now = (scale * float(own.retailers["mean"].sum()) for own in (base, scenario))
    share = f" ({now / was - 1:+.1%})" if was and round(now / was, 3) != 1 else ""
    changes.lead_with(f"Total demand is {_units(now)} a {span}, and was {_units(was)}{share}.")
    old, new = base.retailers, retailers
    assert old.past is not None and new.past is not None
    if np.array_equal(old.past, new.past, equal_nan=True) and not np.allclose(
        [old.means, old.sds], [new.means, new.sds]
    ):
        changes.lead_with(
            "The sales history is unchanged, so the figures move only because demand was "
            "estimated from it again."
        )
    changes.say(summary)
    is_typed = (retailers.typed_over["mean"] | retailers.typed_over["sd"]).any(axis=0)
    changes.name("The figures that were typed over stay", retailers["name"][is_typed].tolist())
    if correlation_typed_over(scenario).any():
        changes.say("The correlation that was typed over stays.")
    lacks = (retailers["mean"] == 0) & np.isnan(new.past).any(axis=1).all(axis=0)
    lacks[: len(base.retailers)] = False
    if lacks.any():
        changes.doubt(
            f"New, with too little history for any demand yet: "
            f"{some_of(retailers['name'][lacks].tolist(), 8)}. Type it in, or wait for more sales."
        )


def _amount(lines: Lines, file: FileLines) -> str:
    units = float(lines.units.sum())
    amount = _units(units) if units >= 0 else f"returns of {_units(-units)}"
    return f"{amount} {_span(lines.day.min(), lines.day.max(), file)}"


def _span(first: int, last: int, file: FileLines) -> str:
    calendar = file.calendar
    start, end = (
        day_text(day) if calendar.is_dated else f"'{calendar.periods[day]}'"
        for day in (first, last)
    )
    return f"for {start}" if first == last else f"from {start} to {end}"


def _units(units: float) -> str:
    text = f"{units:,.0f}" if abs(units) >= 100 else f"{units:.3g}"
    return "1 unit" if text == "1" else f"{text} units"
