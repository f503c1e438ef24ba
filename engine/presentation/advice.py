"""The answer in sentences: what to do, why, and how sure that is."""

from engine.arrays import HALF_A_CENT
from engine.errors import all_of
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.presentation import gap
from engine.presentation.numbers import Numbers
from engine.presentation.restocking import stock_sentence
from engine.presentation.wording import (
    baseline_name,
    capitalised,
    dock_owner,
    has_several_products,
    plural,
    preposition_and_name,
)
from engine.scenario.tables.design import DIRECT
from engine.solvers.notices.restocking import trucks_undo_saving
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import NetworkOutcome, Notice, Remedy, Result
from engine.solvers.verdict import Margin, Verdict, why_level

LOSES_MONEY = "Even this plan loses money: check the prices and the freight rates."


def headline(result: Result, numbers: Numbers) -> str:
    """What to do, and where. Against today's network, also what that saves or costs."""
    verdict = result.verdict
    if verdict is Verdict.NO_PLAN:
        return "No plan keeps your rules."
    if verdict is Verdict.STALE:
        return f"No verdict yet: {_why_stale(result)}."
    if (better := _better_option(result)) is not None:
        saving = numbers.money(better.profit - result.best.profit)
        return (
            f"No verdict yet: the option with {plural(len(better.premises), 'warehouse')} would "
            f"save {saving}{vocabulary(result.scenario).per_period} against "
            f"{baseline_name(result.leader).short}."
        )
    if only_for_comparison(result):
        proved = result.network is not None and result.network.proved_impossible
        fate = "is impossible" if proved else "was not found"
        return f"No verdict: the network that you asked for {fate}."
    action, changes = _action(result, numbers), result.changes()
    per_period = vocabulary(result.scenario).per_period
    if verdict is Verdict.LEVEL:
        lead = "The best plans are about level"
    elif changes is None or result.advised is PlanKind.TODAY:
        return action
    elif verdict is Verdict.FORCED:
        lead = f"Your rules cost {numbers.money(-changes.saving)}{per_period} against today"
    else:
        lead = f"Save {numbers.money(changes.saving)}{per_period} against today"
    return f"{lead}: {action[0].lower()}{action[1:]}"


def only_for_comparison(result: Result) -> bool:
    """Whether a plan leads only for want of a network, or of another number of warehouses."""
    is_missing = bool(obstacle(result)) and result.advised is result.baseline
    return is_missing or _better_option(result) is not None


def endorsed(result: Result) -> PlanKind | None:
    """The plan to tick and to sign for. It is the advised one, unless that leads by default."""
    return None if only_for_comparison(result) else result.advised


def _better_option(result: Result) -> Plan | None:
    """Find the best option, if it clearly beats an advised plan that the planner did not ask for.

    An option that is out of date counts too, since it is priced and checked for the present inputs.
    """
    kind, asked = result.advised, result.scenario.network.warehouses
    is_asked_for = kind is not PlanKind.TODAY and len(result.best.premises) == asked
    if kind in (None, PlanKind.NETWORK) or is_asked_for or obstacle(result) or not result.options:
        return None
    plans = (plan for each in result.options.by_count if (plan := each.plan) is not None)
    allowed = (plan for plan in plans if plan.broken_rule is None)
    best = max(allowed, key=lambda plan: plan.profit, default=result.best)
    return best if best.profit > result.best.profit and not why_level(best, result.best) else None


def _why_stale(result: Result) -> str:
    if not is_shaped(result):
        return "the network is out of date"
    if result.plans[PlanKind.NETWORK].broken_rule is not None:
        return "the network that you shaped breaks a rule"
    if result.winner is not PlanKind.NETWORK:
        words = vocabulary(result.scenario)
        return f"the network that you shaped does not {words.verb} the {words.best}"
    return (
        "the network that you shaped does not clearly beat " + baseline_name(result.baseline).noun
    )


def direct_retailers(plan: Plan, numbers: Numbers) -> list[str]:
    """How many retailers are shipped direct and how many are not stocked, each empty for none.

    All year, only a retailer with no demand goes unstocked. That is no decision, so none counts.
    """
    unstocked = int(plan.unstocked.sum())
    direct = int((plan.assignment == DIRECT).sum()) - unstocked
    counts = (direct, 0 if plan.problem.scenario.all_year else unstocked)
    return [plural(count, "retailer", numbers) if count else "" for count in counts]


def _action(result: Result, numbers: Numbers) -> str:
    scenario, plan, words = result.scenario, result.best, vocabulary(result.scenario)
    if result.advised is PlanKind.TODAY:
        return "Keep today's network."
    direct, unstocked = direct_retailers(plan, numbers)
    if not plan.warehouses and not direct:
        return (
            "There is no demand to ship."
            if scenario.all_year
            else "Order no stock before the season."
        )
    if not plan.warehouses:
        if unstocked:
            return f"Ship direct to {direct}, and leave {unstocked} unstocked."
        return "Ship direct to each retailer."
    clauses = [f"ship direct to {direct}"] if direct else []
    clauses += [f"leave {unstocked} unstocked"] if unstocked else []
    rest = ", ".join(["", *clauses[:-1], f"and {clauses[-1]}."]) if clauses else "."
    if bypassing := [product.name for product in scenario.products if product.direct]:
        named = all_of(bypassing) if len(bypassing) < 3 else plural(len(bypassing), "product")
        rest += f" Send {named} direct{' to every retailer' if clauses else ''}."
    if len(plan.warehouses) > 1:
        return f"{words.use} {len(plan.warehouses)} warehouses{rest}"
    (warehouse,) = plan.warehouses
    if plan.retailer is not None:
        place = f"{words.use_at} the retailer {warehouse.name}"
    elif warehouse.name:
        place = f"{words.use_at} {warehouse.name}"
    elif not result.site_matters:
        place = f"{words.use} one warehouse, anywhere"
    elif (owner := dock_owner(scenario, warehouse)) is not None:
        several = len(scenario.suppliers) > 1
        dock = f"the dock of {owner}" if several else "the supplier's own dock"
        place = f"{words.use_at} {dock}"
    else:
        preposition, name = preposition_and_name(scenario, warehouse.point, numbers)
        place = f"{words.use} a warehouse {preposition}{name}"
    return place + rest


def reason(result: Result, numbers: Numbers) -> str:
    """What the plan earns or costs against its rival, and the stock that it takes."""
    if result.verdict is Verdict.NO_PLAN:
        return "The plans below are for comparison only: each of them breaks a rule."
    if result.verdict is Verdict.STALE:
        network = result.plans[PlanKind.NETWORK]
        wanted = "one that keeps your rules" if network.broken_rule else "a better one"
        return (
            f"As it stands, the network {earns_or_costs(network, numbers)}, which is "
            f"{_against(network, result.plans[result.baseline], numbers)} "
            f"{baseline_name(result.baseline).action}. A new search may find {wanted}."
        )
    sentences = [_figure_and_gain(result, numbers)]
    if result.verdict is Verdict.LEVEL:
        sentences.append(too_little(result, numbers))
    if result.scenario.all_year:
        sentences.append(stock_sentence(result.best, numbers))
    else:
        sentences.insert(0, _order(result, numbers))
    if only_for_comparison(result):
        shown = baseline_name(result.leader).noun
        sentences.insert(0, f"{capitalised(shown)} is shown for comparison only.")
    if result.plans[result.winner or result.leader].headline < 0:
        sentences.append(LOSES_MONEY)
    return " ".join(filter(None, sentences))


def _order(result: Result, numbers: Numbers) -> str:
    plan = result.best
    in_all = "" if len(plan.warehouses) == 1 else " in all"
    if has_several_products(result.scenario):
        in_all = f" in all, of {plural(len(result.scenario.products), 'product')}"
    return f"Order {numbers.units(plan.total_order)} units{in_all}."


def _figure_and_gain(result: Result, numbers: Numbers) -> str:
    plan = result.best
    lead = f"{result.problem.policy.objective.label} is {numbers.money(plan.headline)}"
    if result.advised is not result.baseline:
        other, rival = result.plans[result.baseline], baseline_name(result.baseline).action
    elif result.challenger is None:
        return f"{lead}."
    else:
        other, rival = result.plans[result.challenger], _challenger_name(result, result.challenger)
    # A share of the profit would read oddly beside the share of the costs that makes it level.
    difference = _against(plan, other, numbers, result.verdict is not Verdict.LEVEL)
    return f"{lead}, which is {difference} {rival}."


def _challenger_name(result: Result, kind: PlanKind) -> str:
    """Say what the best other plan is the best of, since other networks may do better."""
    plan, asked = result.plans[kind], result.scenario.network.warehouses
    is_bound = any(each.broken_rule and each.profit > plan.profit for each in result.plans.values())
    if kind is PlanKind.DIRECT:
        return baseline_name(kind).action
    if kind is PlanKind.NETWORK:
        count = f" with {plural(asked, 'warehouse')}" if isinstance(asked, int) else ""
        return network_name(result).lower() + count + (" that keeps your rules" if is_bound else "")
    if result.baseline not in (PlanKind.DIRECT, PlanKind.TODAY):
        return "the best other plan"
    rules = " and keeps your rules" if is_bound else ""
    return f"the best single warehouse that serves every retailer{rules}"


def earns_or_costs(plan: Plan, numbers: Numbers) -> str:
    """A plan's headline figure in words such as "earns $260"."""
    words = vocabulary(plan.problem.scenario)
    return f"{words.earns} {numbers.money(plan.headline)}{words.per_period}"


def _against(plan: Plan, other: Plan, numbers: Numbers, with_share: bool = True) -> str:
    """Compare two headline figures in words such as "$260 (6.6%) more than"."""
    change = plan.headline - other.headline
    if abs(change) < HALF_A_CENT:
        return "the same as"
    share = numbers.in_percent(change, other.headline) if with_share else ""
    return f"{numbers.money(abs(change))}{share} {'more' if change > 0 else 'less'} than"


def too_little(result: Result, numbers: Numbers, subject: str = "That") -> str:
    """Why the difference between the baseline and the best other plan decides nothing."""
    assert result.challenger is not None
    plan, baseline = result.plans[result.challenger], result.plans[result.baseline]
    words = vocabulary(result.scenario)
    if abs(plan.profit - baseline.profit) < HALF_A_CENT:
        return f"{words.noun.capitalize()} is no reason to prefer either."
    margin = why_level(plan, baseline)
    assert margin is not None
    share = f"{numbers.number(100 * margin.value)}%"
    figure = gap.COSTS
    if margin is Margin.POOLING:
        figure = f"what pooling wins or loses between them, which depends on {words.uncertainty}"
    return f"{subject} is too little to count on: it is under {share} of {figure}."


def certainty(result: Result, numbers: Numbers | None = None) -> str:
    """Whether the answer is proved, or how near it is to the best possible."""
    numbers = numbers or Numbers().of(result.scenario)
    if (doubt := _doubt(result, numbers)) is not None:
        return doubt
    words = vocabulary(result.scenario)
    proved, claim = "Proved optimal", f"{words.earns} {words.better}"
    if result.winner is not None and result.advised is not result.winner:
        saving = result.plans[result.winner].profit - result.best.profit
        proved, claim = "Proved", f"saves over {gap.money_up(saving, numbers)}"
    if has_several_products(result.scenario):  # which products go direct is the planner's choice
        proved += " for the products' routes as set"
    if result.network is not None:
        return f"{proved}: no {gap.rivals(result)} {claim} under your rules."
    if not result.site_matters and result.advised is result.winner:
        return f"{proved}. With this freight the site does not matter."
    return f"{proved}: no single warehouse, anywhere, {claim} by serving every retailer."


def is_proved(result: Result) -> bool:
    """Whether `certainty` claims a proof."""
    return _doubt(result, Numbers()) is None


def _network_doubt(result: Result, network: NetworkOutcome, numbers: Numbers) -> str | None:
    if network.plan is None:
        if network.proved_impossible:
            return "The network that you asked for is impossible."
        return "The network that you asked for was not found in the time, but may exist."
    if gap.proves_advice(result):
        return None
    if network.gap is not None and result.winner is not PlanKind.NETWORK:
        lead = "The network is shaped by hand. " if is_shaped(result) else ""
        return lead + gap.against_winner(result, numbers)
    ending = {
        "out_of_time": " within the time limit",
        "cancelled": " before the search was stopped",
    }.get(network.plan.status, "")
    made = "shaped by hand" if is_shaped(result) else f"the best found{ending}"
    if result.advised is PlanKind.TODAY and not network.shaped:
        unbeaten = f"No {gap.rivals(result)} that clearly beats today's was found{ending}"
        if network.gap is None:
            return f"{unbeaten}, but that is not proved."
        return f"{unbeaten}. {gap.against_winner(result, numbers)}"
    if network.gap is not None:
        return f"The network is {made}. {gap.open_gap(result, numbers)}"
    if is_shaped(result):
        doubt = "The network is shaped by hand; a search may find a better one."
    elif network.outdated:
        doubt = "The network was found for earlier inputs; it is not proved optimal."
    else:
        doubt = f"The network is {made}; it is not proved optimal."
    return f"{doubt} {gap.of_last_search(result, numbers)}".rstrip()


def _doubt(result: Result, numbers: Numbers) -> str | None:
    if trucks_undo_saving(result):
        return "Do not count on this saving: the half-empty inbound trucks would cost more."
    if _better_option(result) is not None:
        if (asked := result.scenario.network.warehouses) == "auto":
            return "The search for the network missed that option. Adopt it, or search again."
        count = plural(asked, "warehouse") if isinstance(asked, int) else "one warehouse at most"
        return f"The study is set to {count}. Adopt an option, or ask for the best number."
    if result.network is not None:
        return _network_doubt(result, result.network, numbers)
    if result.q_search is not None:
        return "Found by Q-search, which does not prove its answer."
    if result.optimum.upper_bound is None:
        return "The warehouse is the best found; it is not proved optimal."
    if result.plans[PlanKind.WAREHOUSE].broken_rule is not None:
        return "Only the plans shown were weighed against your rules; none is proved optimal."
    if any(notice.key == "service.floor" for notice in result.notices):
        return "The best plan only while a warehouse must hold every retailer's safety stock."
    if PlanKind.TODAY in result.plans and len(result.plans[PlanKind.TODAY].premises) > 1:
        words = vocabulary(result.scenario)
        rival = "" if result.advised is result.winner else " than the best of the other plans"
        return (
            f"No single warehouse, anywhere, {words.earns} {words.better}{rival}. "
            "Several may: ask for a network."
        )
    return None


def is_shaped(result: Result) -> bool:
    """Whether the network is the planner's own work, and not a search's."""
    return result.network is not None and result.network.shaped


def network_name(result: Result) -> str:
    """What to call the network at the start of a sentence, claiming no more than is known."""
    if is_shaped(result):
        return "The network that you shaped"
    if result.network is not None and gap.is_closed(result.network):
        return "The proved best network"
    outdated = result.network is not None and result.network.outdated
    return "The kept network" if outdated else "The best network found"


def obstacle(result: Result) -> str:
    """Why the network that was asked for is not possible, if it is not."""
    return result.network.obstacle if result.network else ""


def obstacle_remedy(result: Result) -> Remedy | None:
    """The change of a setting that may make that network possible."""
    remedies = (notice.remedy for notice in result.notices if notice.key == "network.warehouses")
    return next(remedies, None) if obstacle(result) else None


def notices_besides_obstacle(result: Result) -> list[Notice]:
    """The notices other than the obstacle, for an outlet that shows that as an error."""
    if not obstacle(result):
        return list(result.notices)
    return [notice for notice in result.notices if notice.key != "network.warehouses"]


def warnings(result: Result, numbers: Numbers) -> list[str]:
    """The result's warnings, with money as the planner writes it."""
    return [notice.spelled(numbers.money) for notice in result.notices]
