"""What the manager's page says: the decision, the choices that it beat, and what to beware of."""

from collections.abc import Mapping

from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.measures import Outlet, measures_for
from engine.plans.plan import Plan
from engine.presentation import advice, explanations, wording
from engine.presentation.answer import main_plans
from engine.presentation.blocks import Table
from engine.presentation.changes import sites_in_words, steps
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.restocking import FREIGHT_ONLY
from engine.presentation.shore import water_warnings
from engine.solvers.notices.intervals import INTERVAL
from engine.solvers.notices.sourcing import KEPT_PLAN
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Notice, Result
from engine.solvers.verdict import Verdict

# The keys of the notices that offer a refinement, or repeat what the verdict and the proof say.
# Any other notice may cast doubt on the decision, and so belongs on the manager's page.
_MINOR = (INTERVAL, KEPT_PLAN, "search.method", "freight.mode", "distance.metric")
_OPTION_MEASURES = ("total_order", "stock_value", "average_distance", "within_reach")


def rival(result: Result) -> PlanKind | None:
    """Choose the plan to set beside the baseline, if there is one.

    It is the advised plan. Where the advice is to keep the baseline, it is the best plan that keeps
    the rules and differs from it. Where there is no verdict yet, it is the kept network.
    """
    if result.verdict is Verdict.STALE:
        return PlanKind.NETWORK
    if result.advised is not result.baseline:
        return result.advised
    baseline = result.plans[result.baseline]
    others = {
        kind: plan.profit
        for kind, plan in main_plans(result).items()
        if plan.broken_rule is None and abs(plan.profit - baseline.profit) > baseline.rounding
    }
    return max(others, key=others.__getitem__, default=None)


def role(result: Result, kind: PlanKind) -> str:
    """Name the baseline or its `rival` for a heading."""
    if kind is result.baseline or result.advised is None:
        return PLAN_NAMES[kind]
    return "The plan" if kind is result.advised else "Next best"


def decision(result: Result, numbers: Numbers) -> list[str]:
    """Return the sentences under the headline, which leave the figures to the table below them."""
    found, advised = result.changes(), result.advised
    sentences = steps(found, numbers) if found else []
    if found is None and advised is not None and len(result.best.warehouses) > 1:
        sentences.append(f"Open {_sites(result.best, numbers)}.")
    sentences.append(explanations.unstocked(result, advised, numbers))
    if result.verdict is Verdict.LEVEL:
        sentences.append(advice.too_little(result, numbers))
    if advised is None:
        sentences.append("The figures below are for comparison only. Do not act on them.")
    elif result.best.headline < 0:
        sentences.append(advice.LOSES_MONEY)
    if result.scenario.freight_only:
        sentences.append(FREIGHT_ONLY)
    return list(filter(None, sentences))


def choices(result: Result) -> dict[str, Plan]:
    """Return the plans that the decision was made among, under their names."""
    return {PLAN_NAMES[kind]: plan for kind, plan in main_plans(result).items()}


def choices_table(result: Result, plans: Mapping[str, Plan], numbers: Numbers) -> Table:
    """Tabulate some plans, with a row for each. Money is given only as a gain on the baseline."""
    scenario, baseline = result.scenario, result.plans[result.baseline]
    in_report = measures_for(Outlet.REPORT, scenario)
    measures = [in_report[key] for key in _OPTION_MEASURES if key in in_report]
    rows = [
        [
            name,
            _sites(plan, numbers, capital=True) + " (breaks a rule)" * bool(plan.broken_rule),
            plan.profit - baseline.profit,
            *(measure.value(plan) for measure in measures),
        ]
        for name, plan in plans.items()
    ]
    headers = ["Option", "Warehouses", gain_label(result), *(each.label for each in measures)]
    kinds: list[Kind] = ["text", "text", "gain", *(each.kind for each in measures)]
    return Table("The options", headers, rows, kinds)


def gain_label(result: Result) -> str:
    return vocabulary(result.scenario).gain_on(wording.baseline_name(result.baseline).short)


def _sites(plan: Plan, numbers: Numbers, capital: bool = False) -> str:
    names = [wording.site_name(plan.problem.scenario, each, numbers) for each in plan.warehouses]
    if capital and len(names) < 2:
        return names[0] if names else "None"
    return sites_in_words(names)


def weighty_warnings(result: Result, numbers: Numbers) -> list[str]:
    """Return the warnings that may cast doubt on the decision, other than that of samples."""
    notices = [each for each in result.notices if each.key != "samples" and not _is_minor(each)]
    return [*(each.spelled(numbers.money) for each in notices), *water_warnings(result, numbers)]


def minor_warnings(result: Result, numbers: Numbers) -> list[str]:
    return [each.spelled(numbers.money) for each in result.notices if _is_minor(each)]


def _is_minor(notice: Notice) -> bool:
    return notice.key in _MINOR
