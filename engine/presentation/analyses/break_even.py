"""The break-evens and the tornado, as a section."""

import math

from engine.analysis.break_even import BreakEven, Sensitivity, is_direct_or_warehouse
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.analyses.common import repriced_sentence
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.numbers import Numbers
from engine.presentation.what_ifs import own_figures
from engine.presentation.wording import baseline_name
from engine.scenario.settings import Setting, describe
from engine.solvers.notices.vocabulary import vocabulary


def break_even_section(found: Sensitivity, numbers: Numbers) -> Section:
    if found.advantage is None:
        sentence = "No other plan keeps your rules, so none can break even."
        return Section("Break-even", [sentence])
    baseline = baseline_name(found.baseline).noun
    simple = is_direct_or_warehouse(found.scenario)
    rival = "a warehouse" if simple else f"“{PLAN_NAMES[found.challenger]}”"
    winner, loser = (rival, baseline) if found.challenger_wins else (baseline, rival)
    words = vocabulary(found.scenario)
    margin = words.than(abs(found.advantage), numbers.money)
    sentences = [f"At these inputs {winner} {words.earns} {margin} {loser}."]
    if found.stale:
        sentences.append("There is no verdict yet, because a new search may find a better network.")
    if not (simple or found.challenger_wins):
        loser = "another plan"
    sentences += [_break_even(found, point, loser, numbers) for point in found.break_evens]
    sentences += [
        f"{describe(key).label}: the move shown is smaller than its label says, because every "
        "product's unit cost must stay between its leftover value and its price."
        for key in found.shortened
    ]
    if found.scenario.plan is not None:
        sentences.append(repriced_sentence(words))
    labels = [_swing_label(describe(swing.key, found.scenario)) for swing in found.swings]
    lowered, raised = [s.lowered for s in found.swings], [s.raised for s in found.swings]
    series = [
        Series("Input lowered", labels[:10], lowered[:10], PlanKind.DIRECT),
        Series("Input raised", labels[:10], raised[:10], PlanKind.WAREHOUSE),
    ]
    title = f"What the {'warehouse' if simple else 'plan'}'s advantage depends on"
    chart = Chart("bars", title, series, y_label=words.gain_on(baseline), base=found.advantage)
    rows = list(zip(labels, lowered, raised, strict=True))
    table = Table(
        "The advantage with each input moved",
        ["Input", "Lowered", "Raised"],
        rows,
        ["text", "gain", "gain"],
    )
    warnings = []
    if found.baseline_broken_rule is not None:
        warnings.append(
            f"The figures for {baseline} are only for comparison: {found.baseline_broken_rule}."
        )
    return Section(
        "Break-even", sentences, [table] if rows else [], [chart] if rows else [], warnings
    )


def _break_even(found: Sensitivity, point: BreakEven, loser: str, numbers: Numbers) -> str:
    def shown(value: float) -> str:
        return numbers.setting(
            found.scenario, point.key, value, (point.now, point.below, point.above)
        )

    flips = [
        f"{verb} {shown(value)}"
        for verb, value in (("falls below", point.below), ("rises above", point.above))
        if value is not None
    ]
    lead = f"{describe(point.key, found.scenario).label}, now {shown(point.now)}"
    # Where only two of several plans are set against each other, neither need be the winner.
    pair = found.challenger_wins and not is_direct_or_warehouse(found.scenario)
    pair = pair or found.stale or found.baseline_broken_rule is not None
    words = vocabulary(found.scenario)
    wins = f"{words.earns} {words.better}" if pair else "wins"
    never = f"{loser} never {wins}" if pair else "the answer never flips"
    if flips:
        return f"{lead}: {loser} {wins} if it {' or '.join(flips)}."
    if instead := own_figures(found.scenario, point.key):
        return (
            f"{lead}: no break-even was found, but {instead}. Such figures may still change the "
            "answer."
        )
    if point.low <= 0 and point.high >= describe(point.key).limits.get("le", math.inf):
        return f"{lead}: {never}, whatever it is."
    low = shown(point.low) if point.low else "0"
    return f"{lead}: {never}, even at {low} or at {shown(point.high)}."


def _swing_label(setting: Setting) -> str:
    label, swing = setting.label, setting.swing
    assert swing is not None
    return f"{label} ±{100 * swing.size:.0f}{' points' if swing.points else '%'}"
