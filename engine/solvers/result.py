"""Everything that solving a scenario finds."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from engine.plans.changes import Changes, changes
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.levels import retailer_levels, warehouse_levels
from engine.plans.measures import Outlet, measures_for
from engine.plans.payoffs import payoffs, units_bought
from engine.plans.plan import Plan
from engine.plans.problem import Problem
from engine.plans.quote_use import lanes_used
from engine.scenario.scenario import Scenario
from engine.scenario.tables.kept_plan import KeptPlan, digest
from engine.solvers.options.pricing import Option, Options, priced_options
from engine.solvers.outcome import NetworkOutcome as NetworkOutcome
from engine.solvers.rule_checks import best_first, overload, unavailable_site, unmet_choice
from engine.solvers.single.q_search import QSearch
from engine.solvers.verdict import Verdict, why_level


@dataclass(frozen=True)
class Remedy:
    """Changes of settings that answer a notice, with a label for the button that makes them."""

    label: str
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class Notice:
    """A warning, and the scenario key of its cause.

    With an `amount` of money, `sentence` holds {amount}, for each outlet to spell in its way.
    """

    key: str
    sentence: str
    remedy: Remedy | None = None
    amount: float | None = None

    @property
    def text(self) -> str:
        return self.spelled(lambda amount: f"{amount:,.2f}")

    def spelled(self, money: Callable[[float], str]) -> str:
        if self.amount is None:
            return self.sentence
        return self.sentence.replace("{amount}", money(self.amount))


@dataclass(frozen=True)
class FreightBill:
    """The freight of today's network: what the planner really pays, and the model's figure."""

    real: float
    model: float

    @property
    def miss(self) -> float:
        return self.model - self.real


@dataclass(frozen=True, eq=False)
class Result:
    """The plans for one scenario.

    `to_dict()`, `recommended` and `warnings` are the supported interface.

    """

    problem: Problem
    plans: Mapping[PlanKind, Plan]
    # Works out the warnings, which is left until they are asked for.
    find_notices: Callable[["Result"], Iterable[Notice]]
    site_matters: bool
    # The exact method's warehouse, which is `plans["warehouse"]` unless Q-search was chosen.
    optimum: Plan
    # One plan for each of the planner's own sites. The best is also `plans["own_site"]`.
    own_sites: tuple[Plan, ...] = ()
    q_search: QSearch | None = None
    network: NetworkOutcome | None = None
    # The same plans under the pooled floor, where the per-retailer floor may cost money.
    if_pooled: "Result | None" = None
    # The plan that the others are measured against.
    baseline: PlanKind = PlanKind.DIRECT
    # The name of the option that stands in for the network, while the planner looks at one.
    option_name: str = ""

    @property
    def scenario(self) -> Scenario:
        return self.problem.scenario

    @property
    def recommended(self) -> str:
        """The key of the most profitable plan that keeps the rules; of all, if none does."""
        return (self.winner or most_profitable(self.plans)).value

    @property
    def winner(self) -> PlanKind | None:
        """The most profitable plan that keeps the rules, by however little. None if none does."""
        return _best_allowed(self.plans)

    @cached_property
    def verdict(self) -> Verdict:
        """What the figures allow us to tell the planner."""
        verdict, network = self.verdict_by_profit, self.network
        if network is None or not network.kept:
            return verdict
        if not network.shaped:
            return Verdict.STALE if network.outdated else verdict
        # A hand-made network can show that a change pays, but only a bound shows that none does.
        if verdict is Verdict.CLEAR and self.winner is PlanKind.NETWORK:
            return verdict
        unbeatable = self.winner is not None and network.is_reached_by(self.plans[self.winner])
        return verdict if unbeatable else Verdict.STALE

    @property
    def verdict_by_profit(self) -> Verdict:
        """The verdict on the plans as they are priced, however old the kept network is."""
        winner, challenger, baseline = self.winner, self.challenger, self.plans[self.baseline]
        if winner is None:
            return Verdict.NO_PLAN
        if self.plans[winner].profit < baseline.profit - baseline.rounding:
            return Verdict.FORCED
        if challenger is None or winner is PlanKind.TODAY:
            return Verdict.CLEAR
        return Verdict.LEVEL if why_level(self.plans[challenger], baseline) else Verdict.CLEAR

    @cached_property
    def advised(self) -> PlanKind | None:
        """The plan that we tell the planner to carry out, or None where there is no verdict.

        It is the winner, except that today's network stays if the winner is only level with it.
        """
        if self.verdict is Verdict.STALE:
            return None
        today = self.plans.get(PlanKind.TODAY)
        if self.verdict is Verdict.LEVEL and today is not None:
            return self.winner if today.broken_rule or unmet_choice(today) else PlanKind.TODAY
        return self.winner

    @property
    def leader(self) -> PlanKind:
        """The plan to show first: the advised one, or else the one that `recommended` names."""
        return self.advised or PlanKind(self.recommended)

    @property
    def best(self) -> Plan:
        return self.plans[self.leader]

    @property
    def challenger(self) -> PlanKind | None:
        """The best plan that keeps the rules, other than the baseline.

        If the baseline is direct shipping, a network without a warehouse does not count.
        """
        others = {kind: plan for kind, plan in self.plans.items() if kind is not self.baseline}
        if self.baseline is PlanKind.DIRECT:
            others = {kind: plan for kind, plan in others.items() if plan.premises}
        return _best_allowed(others)

    @cached_property
    def site_ranks(self) -> list[int | None]:
        """Each own site's rank as the only warehouse, or None if it is too small or unavailable."""
        ranks = {row: rank for rank, row in enumerate(best_first(self.own_sites), 1)}
        return [
            None if overload(plan) or unavailable_site(plan) else ranks[row]
            for row, plan in enumerate(self.own_sites)
        ]

    @property
    def kept_scenario(self) -> Scenario:
        """The scenario, keeping the network that was found for it."""
        found = self.network
        if found is None or found.plan is None or found.kept:
            return self.scenario
        design, inputs = found.plan.design, digest(self.scenario)
        kept = KeptPlan(design, inputs, found.plan.status, found.curve, found.bound)
        return self.scenario.with_plan(kept)

    @cached_property
    def options(self) -> Options | None:
        """The options that the scenario keeps, priced for its present inputs."""
        return priced_options(self.problem)

    @property
    def needs_options(self) -> bool:
        """Whether the options are missing, unfinished or out of date."""
        return self.options is None or self.options.outdated or not self.options.complete

    def showing(self, option: Option, name: str) -> "Result":
        """This result with an option as its network, for looking at that option by its name."""
        if option.plan is None:
            return self
        plans = {**self.plans, PlanKind.NETWORK: option.plan}
        return replace(self, plans=plans, network=option.outcome, if_pooled=None, option_name=name)

    def name_of(self, kind: PlanKind) -> str:
        """What to call a plan, so that an option is not taken for the planner's own network."""
        is_option = kind is PlanKind.NETWORK and self.option_name
        return self.option_name if is_option else PLAN_NAMES[kind]

    @property
    def curve(self) -> dict[int, float]:
        """The best profit known for each number of warehouses, in rising order of the number.

        Each option had a search of its own, so the options replace the rougher figures that the
        network's search met on its way. Any other plan that keeps the rules may raise a figure.
        """
        curve = {} if self.network is None else dict(self.network.curve)
        options = () if self.options is None else self.options.by_count
        searched = {len(plan.premises): plan.profit for each in options if (plan := each.plan)}
        if searched:
            own = self.plans.get(PlanKind.NETWORK)
            shown = (0, None if own is None else len(own.premises))
            curve = {count: curve[count] for count in shown if count in curve} | searched
        for plan in self.plans.values():
            if plan.broken_rule is None and (count := len(plan.premises)) in curve:
                curve[count] = max(curve[count], plan.profit)
        return dict(sorted(curve.items()))

    def changes(self, kind: PlanKind | None = None) -> Changes | None:
        """What a plan, by default the advised one, changes in today's network, if there is one."""
        today, kind = self.plans.get(PlanKind.TODAY), kind or self.advised
        return None if today is None or kind is None else changes(today, self.plans[kind], kind)

    @property
    def freight_bill(self) -> FreightBill | None:
        today, real = self.plans.get(PlanKind.TODAY), self.scenario.freight.bill_today
        return None if today is None or real is None else FreightBill(real, today.breakdown.freight)

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        return tuple(self.find_notices(self))

    @property
    def warnings(self) -> list[str]:
        """Doubts about the inputs or the answer, in plain words."""
        return [notice.text for notice in self.notices]

    def to_dict(self) -> dict[str, Any]:
        """The result as `depotwise solve --json` prints it."""
        data: dict[str, Any] = {
            "recommended": self.recommended,
            "baseline": self.baseline.value,
            "warnings": self.warnings,
            "site_matters": self.site_matters,
            "plans": {kind.value: self._plan_dict(kind, plan) for kind, plan in self.plans.items()},
            "verdict": self.verdict.value,
        }
        if self.winner is not None and (changed := self.changes(self.winner)) is not None:
            data["changes"] = changed.to_dict()
        if self.freight_bill is not None:
            data["freight_bill"] = asdict(self.freight_bill)
        if self.own_sites:
            data["sites"] = [self._plan_dict(PlanKind.OWN_SITE, plan) for plan in self.own_sites]
        if self.q_search is not None:
            steps = zip(self.q_search.orders.tolist(), self.q_search.profits.tolist(), strict=True)
            data["plans"][PlanKind.WAREHOUSE]["curve"] = [
                {"order": q, "profit": p} for q, p in steps
            ]
        if self.network is not None and self.network.plan is not None:
            data["plans"][PlanKind.NETWORK] |= self._search_dict(self.network)
        elif self.network is not None:
            data["infeasible"] = self.network.infeasible()
        return data

    def options_dict(self) -> dict[str, Any]:
        """The `options` object that `depotwise solve --options --json` adds."""
        if self.options is None:
            return {}
        lists = {"by_count": self.options.by_count}
        if self.scenario.has_today:
            lists["by_changes"] = self.options.by_changes
        return {name: [self._option_dict(each) for each in lists[name]] for name in lists}

    def _option_dict(self, option: Option) -> dict[str, Any]:
        if option.plan is None:
            return option.key.contents() | {"infeasible": option.outcome.infeasible()}
        plan = self._plan_dict(PlanKind.NETWORK, option.plan) | self._search_dict(option.outcome)
        return option.key.contents() | {"plan": plan}

    def _search_dict(self, outcome: NetworkOutcome) -> dict[str, Any]:
        curve = self.curve if self.options and not self.options.outdated else outcome.curve
        points = [{"warehouses": count, "profit": curve[count]} for count in sorted(curve)]
        return {"bound": outcome.bound, "gap": outcome.gap, "curve": points}

    def _plan_dict(self, kind: PlanKind, plan: Plan) -> dict[str, Any]:
        geographic = self.scenario.geographic
        data: dict[str, Any] = {
            **({"cost": plan.cost} if self.scenario.all_year else {}),
            "profit": plan.profit,
            "upper_bound": plan.upper_bound,
            "status": plan.status,
            "broken_rule": plan.broken_rule,
            "warehouses": [warehouse.to_dict(geographic) for warehouse in plan.warehouses],
            "breakdown": plan.breakdown.amounts,
            "payoffs": None,
        }
        for key, measure in measures_for(Outlet.JSON, self.scenario).items():
            group = data.setdefault(measure.json_group, {}) if measure.json_group else data
            group[key] = measure.value(plan)
        if kind.at_retailer:
            data["retailer"] = plan.retailer
        if kind is PlanKind.OWN_SITE:
            data["site"] = plan.site
        if self.scenario.all_year:
            # The list of own sites may be long, so only the best of them has its retailers' levels.
            in_full = kind is not PlanKind.OWN_SITE or plan is self.plans.get(kind)
            _add_restocking(data, plan, with_retailers=in_full)
        elif kind is PlanKind.DIRECT or kind.mixes_sources:
            data["orders"] = plan.orders.tolist()
        if kind.mixes_sources:
            data["assignment"] = plan.design.assignment
        if self.scenario.quotes:
            data["quotes"] = lanes_used(plan).to_dict()
        if self.scenario.products:
            _add_products(data, plan)
        if (split := payoffs(self.problem, plan)) is not None:
            data["payoffs"] = {
                "supplier": split.supplier,
                "retailers": float(split.retailers.sum()),
                "by_retailer": split.retailers.tolist(),
            }
        return data


def _add_restocking(data: dict[str, Any], plan: Plan, with_retailers: bool) -> None:
    for warehouse, loads in zip(data["warehouses"], plan.delivery_loads.T.tolist(), strict=True):
        warehouse["delivery_loads"] = loads
    if plan.problem.scenario.freight_only:
        return
    for warehouse, levels in zip(data["warehouses"], warehouse_levels(plan).to_rows(), strict=True):
        warehouse["stock"] = levels
    if with_retailers:
        data["retailer_stock"] = retailer_levels(plan).to_rows()


def _add_products(data: dict[str, Any], plan: Plan) -> None:
    problem, accounts = plan.problem, plan.products
    data["lanes"] = {"count": accounts.lane_count, "charges": float(accounts.lane_charges.sum())}
    data["products"] = [
        {
            "name": product.name,
            "order": float(plan.product_orders[row]),
            "profit": float(accounts.profit[row]),
            "fill_rate": plan.product_fill_rates[row],
            "warehouse_gain": float(plan.warehouse_gains[row]) if plan.premises else None,
        }
        for row, product in enumerate(problem.assortment.products)
    ]
    if plan.operation is not None:
        orders = plan.operation.season.order.T.tolist()
        for warehouse, each in zip(data["warehouses"], orders, strict=True):
            warehouse["product_orders"] = each
    if "orders" in data:
        data["product_orders"] = units_bought(plan).T.tolist()


def _best_allowed(plans: Mapping[PlanKind, Plan]) -> PlanKind | None:
    allowed = {key: plan for key, plan in plans.items() if plan.broken_rule is None}
    return most_profitable(allowed) if allowed else None


def most_profitable(plans: Mapping[PlanKind, Plan]) -> PlanKind:
    """The plan that earns most. Of plans that tie, the first, which is the simplest, wins."""
    top = max(plans.values(), key=lambda plan: plan.profit)
    return next(key for key, plan in plans.items() if plan.profit >= top.profit - top.rounding)
