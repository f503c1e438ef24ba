"""Each option under each named what-if, as a section."""

import math

from engine.analysis.regret import Choice, Regrets
from engine.errors import all_of, one_of
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.advice import endorsed
from engine.presentation.blocks import Section, Table
from engine.presentation.brief_findings import WHAT_IFS as TITLE
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.options import option_label, option_sites
from engine.presentation.what_ifs import own_figures, what_if_sentence
from engine.presentation.wording import plural
from engine.scenario.scenario import Scenario
from engine.scenario.schema.what_ifs import WhatIf
from engine.solvers.notices.vocabulary import vocabulary

_FAILS = "Cannot cope"


def regret_section(found: Regrets, numbers: Numbers) -> Section:
    scenario = found.result.scenario
    warnings = [f"“{each.name}” no longer applies. {reason}" for each, reason in found.left_out]
    if not found.what_ifs:
        sentence = "No what-if applies." if warnings else "The study has no what-ifs yet."
        return Section(TITLE, [sentence], warnings=warnings)
    words = vocabulary(scenario)
    meanings = [(each.name, what_if_sentence(scenario, each, numbers)) for each in found.what_ifs]
    lead = [_verdict(found, numbers), *_hopeless(found), *_against_today(found, numbers)]
    sentences = [
        " ".join([*lead, *_out_of_reach(found)]),
        # A what-if that is named after its change needs no explaining.
        *(f"“{name}”: {meaning}" for name, meaning in meanings if meaning != f"{name}."),
        f"“{_worst_heading(found)}” is the furthest that an option falls behind the best one in "
        "any column. Each keeps its sites and sources, so a new search under a what-if might do "
        "better.",
    ]
    if any(each.sourced_again or each.profit is None for row in found.outcomes for each in row):
        sentences.append(
            "An option that would use a lost site or break a rule is sourced again among its own "
            "sites, and cannot cope if that fails. A lost site's opening cost is still paid."
        )
    for case, what_if in enumerate(found.what_ifs, 1):
        if all(row[case] == row[0] for row in found.outcomes):
            why = "".join(f": {each}" for each in _used_instead(scenario, what_if)[:1])
            warnings.append(f"“{what_if.name}” changes no option's {words.noun}{why}.")
    if not all(each.proved for row in found.outcomes for each in row):
        warnings.append("Some new sources are only the best found, so those options may do better.")
    if found.result.needs_options:
        options = found.result.options
        state = "are out of date" if options and options.outdated else "have not all been found"
        warnings.append(f"The options {state}, so a better one may be missing here.")
    return Section(TITLE, sentences, [_table(found)], warnings=warnings)


def _table(found: Regrets) -> Table:
    scenario = found.result.scenario
    words, rows = vocabulary(scenario), []
    for row, (choice, outcomes) in enumerate(zip(found.choices, found.outcomes, strict=True)):
        label = _label(choice) + (" (recommended)" if _is_advised(found, row) else "")
        worst: float | str | None = found.worst_regret(row)
        if worst is None:
            worst = "Breaks a rule" if choice.plan.broken_rule else _FAILS
        figures = [_FAILS if e.profit is None else words.figure(e.profit) for e in outcomes]
        rows.append([label, worst, *figures])
    headers = ["Option", _worst_heading(found), "As it is", *(each.name for each in found.what_ifs)]
    kinds: list[Kind] = ["text" if column == 0 else "money" for column in range(len(headers))]
    again = [
        all_of(
            w.name for w, each in zip(found.what_ifs, row[1:], strict=True) if each.sourced_again
        )
        for row in found.outcomes
    ]
    if any(again):
        headers, kinds = [*headers, "Sourced again under"], [*kinds, "text"]
        rows = [[*row, names] for row, names in zip(rows, again, strict=True)]
    return Table(f"{scenario.policy.objective.label} under each what-if", headers, rows, kinds)


def _worst_heading(found: Regrets) -> str:
    words = vocabulary(found.result.scenario)
    return f"At worst, {words.worse} {words.noun} than the best option"


def _is_advised(found: Regrets, row: int) -> bool:
    return row == found.recommended and endorsed(found.result) is not None


def _label(choice: Choice) -> str:
    if choice.kind is not None and choice.kind in (PlanKind.TODAY, PlanKind.DIRECT):
        return PLAN_NAMES[choice.kind]
    if choice.option is not None:
        return option_label(choice.option)
    assert choice.kind is not None
    count = plural(len(choice.plan.premises), "warehouse")
    return f"Network of {count}" if choice.kind is PlanKind.NETWORK else PLAN_NAMES[choice.kind]


def _named(choice: Choice, numbers: Numbers) -> str:
    """Name another choice in a sentence. Page one lists no option by changes, so add its sites."""
    option, name = choice.option, f"“{_label(choice)}”"
    if option is None or not option.changes or choice.kind in (PlanKind.TODAY, PlanKind.DIRECT):
        return name
    return f"{name} ({option_sites(option, numbers)})"


def _verdict(found: Regrets, numbers: Numbers) -> str:
    """Say whether the recommended plan stays the best, and if not, what it risks."""
    row, words = found.recommended, vocabulary(found.result.scenario)
    name, case = f"“{_label(found.choices[row])}”", found.worst_case(row)
    if (rule := found.choices[row].plan.broken_rule) is not None:
        return f"There is no choice to test, as {name} breaks a rule: {rule}."
    if not (regret := found.regret(row, case)):
        unbeaten = f"beats {name} under any what-if."
        if any(choice.plan.broken_rule for choice in found.choices):
            unbeaten = f"that keeps your rules {unbeaten}"
        if _hopeless(found) or found.result.needs_options:
            return f"No option in the table {unbeaten}"
        return f"The choice holds: no option {unbeaten}"
    best = found.best(case)
    assert best is not None
    rival = _named(found.choices[best], numbers)
    where = f"under “{found.what_ifs[case - 1].name}”" if case else "as the study stands"
    if math.isinf(regret):
        lead = f"The choice does not hold: {name} cannot cope {where}, and {rival} can."
    else:
        lead = (
            f"The choice is not always the best: {where}, {name} {words.earns} "
            f"{numbers.money(regret)}{words.per_period} {words.worse} than {rival}."
        )
    if case and (already := found.regret(row, 0)):
        lead += f" Even as the study stands, it is {numbers.money(already)} behind the best."
    risks = {
        k: risk for k in range(len(found.choices)) if (risk := found.worst_regret(k)) is not None
    }
    if not risks:
        return f"{lead} No option copes with every what-if."
    safest = min(risks, key=lambda other: (risks[other], other != row))
    if safest == row:
        return f"{lead} It is still the safest: every other option can fall as far behind, or more."
    behind = f"{numbers.money(risks[safest])}{words.per_period} {words.worse}"
    at_most = f"at worst {words.earns} {behind} than the best option"
    why = at_most if risks[safest] else "is never beaten"
    return f"{lead} The safest is {_named(found.choices[safest], numbers)}, which {why}."


def _against_today(found: Regrets, numbers: Numbers) -> list[str]:
    """Return a sentence on whether a recommended change beats today under every what-if."""
    kinds, row = [choice.kind for choice in found.choices], found.recommended
    if PlanKind.TODAY not in kinds or endorsed(found.result) in (None, PlanKind.TODAY):
        return []
    name, today = f"“{_label(found.choices[row])}”", kinds.index(PlanKind.TODAY)
    leads = [found.lead(row, today, case) for case in range(1, len(found.what_ifs) + 1)]
    lost = [f"“{each.name}”" for each, lead in zip(found.what_ifs, leads, strict=True) if lead <= 0]
    if lost:
        return [f"{name} does not beat today's network under {one_of(lost)}."]
    least, per_period = (
        min(*leads, found.lead(row, today, 0)),
        vocabulary(found.result.scenario).per_period,
    )
    by = "" if math.isinf(least) else f", by at least {numbers.money(least)}{per_period}"
    return [f"{name} beats today's network under every what-if{by}."]


def _hopeless(found: Regrets) -> list[str]:
    """Return a sentence on the what-ifs under which every option breaks a rule, if any."""
    cases = enumerate(found.what_ifs, 1)
    names = [f"“{what_if.name}”" for case, what_if in cases if found.best(case) is None]
    return [f"No option keeps your rules under {all_of(names)}."] if names else []


def _out_of_reach(found: Regrets) -> list[str]:
    """Return sentences on the what-ifs that test less than their names may suggest."""
    names: dict[str, list[str]] = {}
    for what_if in found.what_ifs:
        for instead in _used_instead(found.result.scenario, what_if):
            names.setdefault(instead, []).append(f"“{what_if.name}”")
    return [
        f"Under {all_of(own)}, only the whole study's figure changes: {instead}."
        for instead, own in names.items()
    ]


def _used_instead(scenario: Scenario, what_if: WhatIf) -> list[str]:
    clauses = (own_figures(scenario, change.key) for change in what_if.changes)
    return list(filter(None, dict.fromkeys(clauses)))
