"""The Retailers and Warehouses sheets, whose formulas price every plan."""

from engine.model.payoffs import contributions, warehouse_net
from engine.model.plan import Plan, Warehouse
from engine.model.retailers import file_keys
from engine.model.schema import axis_keys, point_keys
from engine.model.settings import RETAILER_FIELDS
from engine.presentation.answer import shown_plans
from engine.presentation.numbers import Numbers
from engine.presentation.wording import PLAN_NAMES, site_name
from engine.solvers.result import Result
from engine.workbook import formulas as f
from engine.workbook.columns import Column, Columns

RETAILERS, WAREHOUSES = "Retailers", "Warehouses"
_STOCK = ("distance", "ratio", "order", "chance", "short", "freight")


class PlanSheets:
    """Both tables, which refer to each other, and the sums that the summary needs from them."""

    def __init__(self, result: Result, numbers: Numbers) -> None:
        self.result, self.problem, self.scenario = result, result.problem, result.scenario
        self.plans = shown_plans(result)
        self.geographic = self.scenario.geographic
        self.retailers, self.warehouses = Columns(RETAILERS), Columns(WAREHOUSES, top=3)
        # Each warehouse is a row of its sheet, which formulas find by its plan and number.
        self.depots = [
            (key, n, w)
            for key, plan in self.plans.items()
            for n, w in enumerate(plan.warehouses, 1)
        ]
        pooled = [key for key, plan in self.plans.items() if plan.warehouses]
        self.retailers.plan(*file_keys(self.geographic), "counted", "variance", "floor")
        self.retailers.plan(*(f"direct.{part}" for part in (*_STOCK, "profit")))
        for key in pooled:
            parts = ("number",) * (key == "network") + ("order", "distance", "freight", "profit")
            self.retailers.plan(*(f"{key}.{part}" for part in parts))
        self.warehouses.plan("plan", "number", "where", *point_keys((0, 0), self.geographic))
        self.warehouses.plan("count", "mean", "sd", "floor", *_STOCK, "opening", "net", "out")
        # The criteria that tell a retailer's row from a total, a note or an empty row.
        self.counted = f'{self.retailers.whole("counted")},"yes"'
        self._direct_columns()
        for key in pooled:
            self._delivery_columns(key, self.plans[key])
        self._warehouse_columns(numbers)

    def total(self, column: str) -> str:
        """A column summed over all the retailers."""
        return f"SUMIFS({self.retailers.whole(column)},{self.counted})"

    def served(self, key: str, number: str = '">0"') -> str:
        """The criteria for the retailers that a plan's warehouses, or one of them, serve."""
        if key != "network":
            return self.counted
        return f"{self.counted},{self.retailers.whole('network.number')},{number}"

    def delivered(self, key: str, column: str, number: str = '">0"') -> str:
        """A column summed over the retailers that are `served`."""
        return f"SUMIFS({self.retailers.whole(column)},{self.served(key, number)})"

    def shipped_direct(self, key: str, part: str) -> str:
        """A direct column summed over the retailers that a plan ships direct."""
        column = f"direct.{part}"
        if not self.plans[key].warehouses:
            return self.total(column)
        return f"({self.total(column)}-{self.delivered(key, column)})" if key == "network" else "0"

    def of_warehouses(self, key: str, column: str, number: str = "") -> str:
        """A column summed over a plan's warehouses, or its cell for the one of that number."""
        if not self.plans[key].warehouses:
            return "0"
        whole = self.warehouses.whole
        one = f",{whole('number')},{number}" if number else ""
        return f'SUMIFS({whole(column)},{whole("plan")},"{PLAN_NAMES[key]}"{one})'

    def _direct_columns(self) -> None:
        r, problem, lanes = self.retailers, self.problem, self.problem.direct
        for key in file_keys(self.geographic):
            styles, width = (("input", "typed"), 26) if key == "name" else (("input",), 12)
            r[key] = Column(
                RETAILER_FIELDS[key][0], self.scenario.retailers[key].tolist(), styles, width=width
            )
        mean, sd, (x, y) = r["mean"], r["sd"], (r[key] for key in axis_keys(self.geographic))
        complete = f'IF(COUNT({x},{y},{mean},{sd})=4,"yes","no")'
        r["counted"] = Column("Counted", ["yes"] * problem.size, ("centre",), complete, 11)
        r["variance"] = Column("Variance", (problem.sd**2).tolist(), ("units",), f"{sd}^2")
        floor = f.quantile(mean, sd, "service_level")
        r["floor"] = Column("Least order", problem.floor.tolist(), ("fine",), floor)
        distance, ratio, order, chance, short, freight = (r[f"direct.{part}"] for part in _STOCK)
        rate, fixed = (f.own_or(r[key], key) for key in ("direct_rate", "direct_fixed"))
        rates = self.scenario.retailers.or_default("direct_rate", self.scenario.freight.direct.rate)
        ratios = (
            problem.newsvendor.critical_ratio(problem.tariff.per_unit(rates, lanes.distance))
            + 0 * rates
        )
        profit = f"{f.margin(mean, order, short)}-{freight}-{self._fixed_cost()}"
        for part, header, values, style, formula in (
            (
                "distance",
                "distance",
                lanes.distance,
                "distance",
                f.from_supplier(x, y, self.geographic),
            ),
            ("ratio", "critical ratio", ratios, "percent", f.critical_ratio(rate, distance)),
            ("order", "order", lanes.order, "fine", f.order(mean, sd, r["floor"], ratio)),
            (
                "chance",
                "chance of running out",
                lanes.stockout_chance,
                "percent",
                f.stockout_chance(mean, sd, order),
            ),
            ("short", "units short", lanes.short, "fine", f.short(mean, sd, order, chance)),
            ("freight", "freight", lanes.freight, "cents", f.leg(fixed, rate, order, distance)),
            ("profit", "profit", contributions(problem, self.plans["direct"]), "cents", profit),
        ):
            r[f"direct.{part}"] = Column(
                f"Direct: {header}", values.tolist(), (style,), formula, 15
            )

    def _fixed_cost(self) -> str:
        return f.own_or(self.retailers["fixed_cost"], "retailer_fixed_cost")

    def _delivery_columns(self, key: str, plan: Plan) -> None:
        r, network = self.retailers, key == "network"
        number = r["network.number"] if network else ""

        def own(column: str) -> str:
            return self.of_warehouses(key, column, number)

        axes = axis_keys(self.geographic)
        rate, fixed = (f.own_or(r[name], name) for name in ("outbound_rate", "outbound_fixed"))
        share = f"IF({own('mean')}>0,{r['mean']}/{own('mean')},1/{own('count')})"
        profit = f"{own('net')}*{share}-{r[f'{key}.freight']}-{self._fixed_cost()}"
        reach = f.distance(r[axes[0]], r[axes[1]], own(axes[0]), own(axes[1]), self.geographic)
        if network:
            numbers = (plan.assignment + 1).tolist()
            r["network.number"] = Column(
                "Network: warehouse (0 is direct)", numbers, ("units",), width=16
            )
        for part, values, style, formula in (
            ("order", plan.orders, "fine", r["mean"]),
            ("distance", plan.distances, "distance", reach),
            ("freight", plan.freight, "cents", f.leg(fixed, rate, r["mean"], r[f"{key}.distance"])),
            ("profit", contributions(self.problem, plan), "cents", profit),
        ):
            either = f"IF({number}>0,{formula},{r[f'direct.{part}']})" if network else formula
            r[f"{key}.{part}"] = Column(
                f"{PLAN_NAMES[key]}: {part}", values.tolist(), (style,), either, 15
            )

    def _warehouse_columns(self, numbers: Numbers) -> None:
        w, problem, depots = self.warehouses, self.problem, self.depots
        houses = [warehouse for _, _, warehouse in depots]
        w["plan"] = Column("Plan", [PLAN_NAMES[key] for key, _, _ in depots], (), width=19)
        w["number"] = Column("No.", [number for _, number, _ in depots], ("units",), width=7)
        w["where"] = Column(
            "Where", [site_name(self.scenario, house, numbers) for house in houses], (), width=34
        )
        for axis, key in enumerate(axis_keys(self.geographic)):
            w[key] = Column(
                RETAILER_FIELDS[key][0], [house.point[axis] for house in houses], ("coordinate",)
            )

        def sums(column: str) -> list[str]:
            return [self.delivered(key, column, w["number"]) for key, _, _ in depots]

        def facts(name: str) -> list[float]:
            return [getattr(house, name) for house in houses]

        counts = [f"COUNTIFS({self.served(key, w['number'])})" for key, _, _ in depots]
        mean, sd, (x, y) = w["mean"], w["sd"], (w[key] for key in axis_keys(self.geographic))
        distance, ratio, order, chance, short, freight = (w[part] for part in _STOCK)
        pooled_floor = f.quantile(mean, sd, "service_level")
        floors = [
            float(problem.pool(self.plans[key].assignment == n - 1).floor) for key, n, _ in depots
        ]
        rate = self.scenario.freight.inbound.rate
        ratios = [
            float(problem.newsvendor.critical_ratio(problem.tariff.per_unit(rate, d)))
            for d in facts("inbound_distance")
        ]
        # Q-search's order is one of its steps, which no formula gives.
        stepped = [key == "warehouse" and self.result.q_search is not None for key, _, _ in depots]
        orders = ["" if fixed else f.order(mean, sd, w["floor"], ratio) for fixed in stepped]
        net = f"{f.margin(mean, order, short)}-{freight}-{w['opening']}"
        for key, header, values, style, formula in (
            ("count", "Retailers", facts("retailer_count"), "units", counts),
            ("mean", "Demand", facts("mean"), "fine", sums("mean")),
            (
                "sd",
                "Pooled deviation",
                facts("sd"),
                "fine",
                list(map(f.pooled_sd, sums("variance"), sums("sd"))),
            ),
            (
                "floor",
                "Least order",
                floors,
                "fine",
                [f'IF(service_floor="pooled",{pooled_floor},{own})' for own in sums("floor")],
            ),
            (
                "distance",
                "From supplier",
                facts("inbound_distance"),
                "distance",
                f.from_supplier(x, y, self.geographic),
            ),
            (
                "ratio",
                "Critical ratio",
                ratios,
                "percent",
                f.critical_ratio("inbound_rate", distance),
            ),
            ("order", "Order", facts("order"), "fine", orders),
            (
                "chance",
                "Chance of running out",
                facts("stockout_chance"),
                "percent",
                f.stockout_chance(mean, sd, order),
            ),
            ("short", "Units short", facts("short"), "fine", f.short(mean, sd, order, chance)),
            (
                "freight",
                "Inbound freight",
                facts("inbound_freight"),
                "cents",
                f.leg("inbound_fixed", "inbound_rate", order, distance),
            ),
            (
                "opening",
                "Opening cost",
                facts("opening_cost"),
                "cents",
                [self._opening(key, house) for key, _, house in depots],
            ),
            (
                "net",
                "Profit before deliveries",
                [warehouse_net(problem, house) for house in houses],
                "cents",
                net,
            ),
            (
                "out",
                "Retailers expected to run out",
                [house.retailer_count * house.stockout_chance for house in houses],
                "fine",
                f"{w['count']}*{chance}",
            ),
        ):
            w[key] = Column(header, values, (style,), formula, 17 if style == "cents" else 13)

    def _opening(self, key: str, warehouse: Warehouse) -> str:
        """The input that gives a warehouse's opening cost; none if its site has its own."""
        sites = [
            site
            for site in self.scenario.sites
            if (site.name, site.point) == (warehouse.name, warehouse.point)
        ]
        if sites and key in ("own_site", "network"):
            return "opening_cost" if sites[0].opening_cost is None and not sites[0].existing else ""
        at_retailer = key.endswith("retailer") or (
            key == "network" and self.scenario.network.candidates == "retailers"
        )
        return (
            f.own_or("opening_cost_at_retailer", "opening_cost") if at_retailer else "opening_cost"
        )
