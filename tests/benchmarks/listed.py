"""Networks among listed sites, against HiGHS on the plain model and against their own bound.

Takes about five minutes. Name parts to run only those: proofs, capacities, pooling, stores, large,
options.
"""

import sys
import time

import numpy as np
from scipy import optimize, sparse

import engine
from engine.plans.problem import Problem
from engine.solvers.network import plan_network
from engine.solvers.options.search import find_options
from engine.solvers.single.warehouse import best_warehouse
from tests import classics, oracle, support
from tests.benchmarks.measure import peak_megabytes, show
from tests.product_oracle import STUDY_CASES

LIMIT = 10


def search(scenario):
    """The outcome, and the time of the network's search alone."""
    problem = Problem(scenario.with_values({"search.time_limit": LIMIT}))
    optimum = best_warehouse(problem)
    start = time.perf_counter()
    return plan_network(problem, optimum), time.perf_counter() - start


def plain_model(scenario):
    """The textbook program, for a scenario in which only opening and outbound freight cost."""
    data, rules = scenario.to_dict(), scenario.network
    sites = data["sites" if rules.candidates == "sites" else "retailers"]
    demand = np.array([retailer["mean"] for retailer in data["retailers"]])
    places = np.transpose([oracle.coordinates(retailer) for retailer in data["retailers"]])
    lengths = np.array([oracle.distance(data, oracle.coordinates(site), places) for site in sites])
    costs = oracle.leg(data, *oracle.lane(data, {}, "outbound"), demand, lengths)
    for lane in data.get("lanes", []):
        costs[lane["site"], lane["retailer"]] = lane["cost"] * demand[lane["retailer"]]
    homes, served = np.nonzero(lengths <= (rules.max_distance or np.inf))
    count, size = len(sites), len(sites) + len(homes)
    columns = sparse.identity(size, format="csr")
    opens, lanes = columns[:count], columns[count:]
    of_retailer = sparse.identity(len(demand), format="csr")[served].T @ lanes
    rows = [(of_retailer, 1, 1), (lanes - opens[homes], -np.inf, 0)]
    if rules.warehouses != "auto":
        rows.append((opens.sum(axis=0), rules.warehouses, rules.warehouses))
    if sites[0].get("capacity"):
        loads = sparse.identity(count, format="csr")[homes].T @ sparse.diags(demand[served]) @ lanes
        room = sparse.diags([site["capacity"] for site in sites], dtype=float) @ opens
        rows.append((loads - room, -np.inf, 0))
    opening = [site.get("opening_cost", scenario.warehouse.opening_cost) for site in sites]
    return np.r_[opening, costs[homes, served]], [optimize.LinearConstraint(*row) for row in rows]


def highs(scenario):
    """Its least cost less margin within the limit, and its time once the model is stated."""
    costs, rows = plain_model(scenario)
    options = {"time_limit": LIMIT, "mip_rel_gap": 0}
    start = time.perf_counter()
    result = optimize.milp(costs, integrality=1, bounds=(0, 1), constraints=rows, options=options)
    took, money = time.perf_counter() - start, scenario.economics
    margin = (money.price - money.unit_cost) * scenario.retailers["mean"].sum()
    return np.inf if result.x is None else result.fun - margin, took


def worked(name):
    case = STUDY_CASES[name]
    return engine.Scenario.from_dict(case["scenario"]), -case["expect"]["network_profit"]


def gap(outcome):
    return np.inf if outcome.gap is None else outcome.gap


def proofs():
    cases = {
        f"Daskin, rate {rate}, count {count}": (classics.daskin(rate, count), best)
        for (rate, count), best in classics.DASKIN.items()
    }
    cases |= {name: worked(name) for name in ("covering_feasible", "covering_tight")}
    times = []
    for name, (scenario, best) in cases.items():
        (outcome, ours), (cost, theirs) = search(scenario), highs(scenario)
        times.append((ours, theirs))
        show(
            f"{name}: {outcome.plan.status}, {-outcome.plan.profit / best - 1:z.4%} above",
            f"{ours:.2f} s; HiGHS {cost / best - 1:z.4%} in {theirs:.2f} s",
        )
    ours, theirs = np.sum(times, axis=0)
    show("Our time over HiGHS's", f"{ours / theirs:.2f}", "1, and better 0.33")
    for name in ("capacity", "today_over_capacity"):
        scenario, best = worked(name)
        plan = search(scenario)[0].plan
        show(f"{name}: from the optimum", f"{plan.profit + best:z.2f}, {plan.status}", "0")


def capacities():
    cases = {name: (classics.holmberg(name), best) for name, best in classics.HOLMBERG.items()}
    cases["cap124"] = classics.beasley("cap124"), classics.CAP124
    figures = []
    for name, (scenario, best) in cases.items():
        (outcome, ours), (cost, theirs) = search(scenario), highs(scenario)
        above, their_above = -outcome.plan.profit / best - 1, cost / best - 1
        figures.append((above, gap(outcome), above > their_above + 1e-7))
        show(
            f"{name}: {above:z.3%} above in {ours:.1f} s, with a gap of {gap(outcome):.3%}",
            f"HiGHS {their_above:z.3%} in {theirs:.1f} s",
        )
    above, gaps, behind = np.transpose(figures)
    show("Above the optimum", f"mean {above.mean():z.3%}, worst {above.max():z.3%}", "0.1%, 0.5%")
    show("Behind HiGHS", f"{behind.sum():.0f} of {len(behind)}", "0")
    show("The widest gap", f"{gaps.max():.3%}", "3%")
    outcome, took = search(classics.beasley("cap41"))
    refused = outcome.plan is None and outcome.proved_impossible
    show("cap41 is proved impossible", f"{refused}, in {took:.3f} s", "at once")


def pooling():
    quick = []
    for seed in range(20):
        changes = {
            "network.warehouses": ("auto", 3, "auto", 10)[seed % 4],
            "network.candidates": "retailers",
            "network.allow_direct": seed < 10,
            "warehouse.opening_cost": (2_000, 0, 10_000, 0)[seed % 4],
            "demand.correlation": (0, 0.3, 0.7)[seed % 3],
            "service.level": (0, 0.3, 0.5, 0.9, 0.95)[seed % 5],
            "freight.mode": "quantity_distance",
            "freight.inbound.rate": 0.01,
        }
        outcome, took = search(support.scattered(150, seed).with_values(changes))
        quick.append(outcome.plan.status == "proved" and took <= 1)
        count = len(outcome.plan.premises)
        show(f"150 retailers, seed {seed}, {count} open", f"gap {gap(outcome):.4%} in {took:.2f} s")
    show("Proved within a second", f"{sum(quick)} of {len(quick)}", "nine of ten")


def with_sites(scenario, count, opening_cost=200_000):
    """With 200 of the retailers' places as the sites to choose from."""
    retailers = scenario.retailers
    rows = np.random.default_rng(0).choice(len(retailers), 200, replace=False)
    changes = {
        "sites": [{"lon": retailers["x"][row], "lat": retailers["y"][row]} for row in rows],
        "network.warehouses": count,
        "network.candidates": "sites",
        "warehouse.opening_cost": opening_cost,
        "freight.mode": "quantity_distance",
        "freight.inbound.rate": 0.01,
    }
    return scenario.with_values(changes)


def show_gap(what, scenario, target):
    outcome, took = search(scenario)
    count = len(outcome.plan.premises)
    show(what, f"{count} open, gap {gap(outcome):.4%} in {took:.1f} s", target)


def stores():
    scenario = support.real_stores()
    for count, opening_cost in (("auto", 200_000), ("auto", 20_000), (10, 0), (25, 0)):
        listed = with_sites(scenario, count, opening_cost)
        show_gap(f"2,992 stores, 200 sites, {count}, opening cost {opening_cost:,}", listed, "0.1%")
        if count != "auto":
            capacity = 1.2 * scenario.retailers["mean"].sum() / count
            limited = listed.with_values({"warehouse.capacity": capacity})
            show_gap("  with capacities 20% above an even share", limited, "1%")


def large():
    scenario = support.scattered(30_000, geographic=True)
    for count in (50, "auto"):
        show_gap(f"30,000 retailers, 200 sites, {count}", with_sites(scenario, count), f"{LIMIT} s")
    code = (
        "from tests.benchmarks.listed import with_sites\n"
        "engine.solve(with_sites(scattered(30_000, geographic=True), 'auto'))"
    )
    show("  peak memory", f"{peak_megabytes(code):.0f} MB", "1 GB")


def options():
    """All the options for 1,000 stores and 50 sites, of which the first three serve today."""
    study = support.scattered(1_000, geographic=True)
    retailers, total = study.retailers, study.retailers["mean"].sum()
    sites = [{"lon": retailers["x"][row], "lat": retailers["y"][row]} for row in range(50)]
    offsets = np.hypot(*(retailers[axis][:3, None] - retailers[axis] for axis in "xy"))
    study = with_sites(study, "auto").with_values({"sites": sites, "search.time_limit": LIMIT})
    study = study.with_retailers(retailers.edited(np.arange(1_000), {"today": offsets.argmin(0)}))
    cases = {
        "A season": {},
        "All year": {"restocking": {"demand_days": 365}},
        "A season with capacities": {"warehouse.capacity": 0.3 * total},
        "A season at free sites": {"network.candidates": "anywhere"},
    }
    for name, changes in cases.items():
        answer, start = engine.solve(study.with_values(changes)), time.perf_counter()
        found = find_options(answer).options.all
        took, planned = time.perf_counter() - start, [each for each in found if each.plan]
        proved = sum(each.plan.status == "proved" for each in planned)
        widest = max(gap(each.outcome) for each in planned)
        show(
            f"{name}: {len(planned)} options with a plan, {proved} proved, widest gap {widest:.3%}",
            f"{took / LIMIT:.2f} time limits",
            "3",
        )


if __name__ == "__main__":
    for part in (proofs, capacities, pooling, stores, large, options):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
