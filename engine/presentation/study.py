"""The paper's tables and figures, with ours beside the published ones."""

from collections.abc import Mapping, Sequence

from engine.analysis import paper
from engine.analysis.simulation import Simulation
from engine.analysis.study import Study
from engine.errors import all_of
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.analyses import ranking_section
from engine.presentation.answer import differences
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.numbers import Kind, Numbers
from engine.solvers.result import Result

_PAIR = (PlanKind.DIRECT, PlanKind.WAREHOUSE)


def study_sections(study: Study, numbers: Numbers) -> list[Section]:
    results = {size: simulation.result for size, simulation in study.networks.items()}
    ranking = ranking_section(study.ranking, numbers)
    return [
        _table_2(results),
        _table_3(study.networks),
        _table_4(results),
        _table_5(results),
        _table_7(results, study.equal_rates),
        Section(
            "Figure 2",
            ["Each retailer of the network of 10 as the warehouse."],
            ranking.tables,
            ranking.charts,
        ),
        _figure("Figure 3", "Service level", "percent", study.by_level),
        _figure("Figure 4", "Map size", "distance", study.by_map_size),
    ]


def _beside(
    title: str, columns: Mapping[str, Kind], rows: Mapping[int, Sequence[Sequence[float | None]]]
) -> Table:
    """A table from (ours, published) rows, with each published figure after our own."""
    headers = ["n", *(label for name in columns for label in (name, f"{name} (paper)"))]
    kinds: list[Kind] = ["units", *(kind for kind in columns.values() for _ in range(2))]
    lines = [
        [size, *(cell for pair in zip(*row, strict=True) for cell in pair)]
        for size, row in rows.items()
    ]
    return Table(title, headers, lines, kinds)


def _shares(published: tuple[float, ...]) -> tuple[float, ...]:
    return published[0], published[1] / 100, published[2], published[3] / 100


def _table_2(results: Mapping[int, Result]) -> Section:
    rows = {
        size: (
            [value for key in _PAIR for value in (r.plans[key].profit, r.plans[key].fulfilment)],
            _shares(paper.TABLE_2[size]),
        )
        for size, r in results.items()
    }
    columns: dict[str, Kind] = {
        "Direct": "money",
        "M1": "percent",
        "Warehouse": "money",
        "M3": "percent",
    }
    sentence = (
        "Section 6 of Zhi, Li and Chen (2025), run on its rebuilt networks. Each retailer has "
        "its network's average demand, and two inputs were fitted to these tables. M1 (direct) "
        "and M3 (warehouse) are the order over expected demand."
    )
    return Section(
        "Table 2", [sentence], [_beside("Expected profit and fulfilment", columns, rows)]
    )


def _table_3(simulations: Mapping[int, Simulation]) -> Section:
    rows = []
    for size, simulation in simulations.items():
        row: list[float | None] = [size]
        for key in _PAIR:
            summary = simulation.plans[key].summary()
            row += [summary[name] for name in ("mean", "p05", "p95", "order_to_demand")]
        rows.append(row)
    headers = ["n", "Direct", "Direct 5%", "Direct 95%", "M2"]
    headers += ["Warehouse", "Warehouse 5%", "Warehouse 95%", "M4"]
    each_plan: list[Kind] = ["money", "money", "money", "percent"]
    kinds: list[Kind] = ["units", *each_plan, *each_plan]
    sentence = (
        "The paper drew one season, and its draws are not known, so its figures cannot be "
        "compared. These are over many seasons. M2 and M4 are the order over drawn demand."
    )
    return Section("Table 3", [sentence], [Table("Profit with drawn demand", headers, rows, kinds)])


def _table_4(results: Mapping[int, Result]) -> Section:
    rows = {}
    for size, result in results.items():
        best, nearest = result.optimum, result.plans[PlanKind.NEAREST_RETAILER]
        x, y = best.warehouses[0].point
        ours = (
            best.total_order,
            round(x, 1),
            round(y, 1),
            *nearest.warehouses[0].point,
            best.distances.min(),
        )
        rows[size] = (ours, paper.TABLE_4[size])
    columns: dict[str, Kind] = {"Order": "units", "x": "number", "y": "number"}
    columns |= {"Store x": "number", "Store y": "number", "Apart": "distance"}
    return Section(
        "Table 4", tables=[_beside("The best site and its nearest retailer", columns, rows)]
    )


def _table_5(results: Mapping[int, Result]) -> Section:
    rows, better = {}, []
    for size, result in results.items():
        best, nearest = result.optimum.profit, result.plans[PlanKind.NEAREST_RETAILER].profit
        published = paper.TABLE_5[size]
        rows[size] = ((best, nearest, best - nearest), (*published, published[0] - published[1]))
        if result.plans[PlanKind.BEST_RETAILER].profit > nearest:
            better.append(str(size))
    columns: dict[str, Kind] = dict.fromkeys(("Best site", "Nearest retailer", "Lost"), "money")
    sentence = (
        f"Another retailer earns more than the nearest one for n = {all_of(better) or 'none'}."
    )
    return Section("Table 5", [sentence], [_beside("A retailer as the warehouse", columns, rows)])


def _table_7(usual: Mapping[int, Result], equal: Mapping[int, Result]) -> Section:
    columns: dict[str, Kind] = dict.fromkeys(("Stock margin", "Freight paid", "Profit"), "gain")
    tables = []
    for half, results in enumerate((usual, equal)):
        rows = {}
        for size, result in results.items():
            parts = differences(result.optimum, result.plans[PlanKind.DIRECT])
            pooling, freight = parts["Pooling"], parts["Freight"]
            rows[size] = ((pooling, -freight, pooling + freight), paper.TABLE_7[size][half])
        rate = results[10].scenario.freight.inbound.rate
        tables.append(
            _beside(f"Warehouse less direct, with an inbound rate of {rate}", columns, rows)
        )
    return Section(
        "Table 7", ["The columns for the paper's one drawn season are left out."], tables
    )


def _figure(title: str, label: str, kind: Kind, runs: Mapping[float, Simulation]) -> Section:
    values = list(runs)
    profits = [
        Series(PLAN_NAMES[key], values, [s.result.plans[key].profit for s in runs.values()], key)
        for key in _PAIR
    ]
    ratios = []
    for key, expected, drawn in ((PlanKind.DIRECT, "M1", "M2"), (PlanKind.WAREHOUSE, "M3", "M4")):
        planned = [s.result.plans[key].fulfilment for s in runs.values()]
        ratios.append(Series(f"{expected}, {key}", values, planned, key))
        actual = [s.plans[key].order_to_demand for s in runs.values()]
        ratios.append(Series(f"{drawn}, {key}", values, actual, key, markers=False))
    charts = [
        Chart("lines", f"Profit by {label.lower()}", profits, label, "Expected profit", kind),
        Chart(
            "lines",
            f"Fulfilment by {label.lower()}",
            ratios,
            label,
            "Order ÷ demand",
            kind,
            "percent",
        ),
    ]
    series = [*profits, *ratios]
    rows = list(zip(values, *(line.y for line in series), strict=True))
    kinds: list[Kind] = [kind, "money", "money", "percent", "percent", "percent", "percent"]
    table = Table("The network of 40", [label, *(line.name for line in series)], rows, kinds)
    return Section(
        title,
        ["The paper gives this chart without its values, so only the shapes can be compared."],
        [table],
        charts,
    )
