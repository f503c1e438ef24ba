"""The ranking of retailers, as a section."""

from engine.analysis.ranking import Ranking
from engine.arrays import HALF_A_CENT
from engine.plans.kinds import PlanKind
from engine.presentation import explanations, wording
from engine.presentation.analyses.common import more_or_less
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.numbers import Kind, Numbers

_MOST_POINTS = 2_000


def ranking_section(ranking: Ranking, numbers: Numbers) -> Section:
    result, count = ranking.result, len(ranking.rows)
    names = result.scenario.retailers["name"][ranking.rows].tolist()
    distances, profits = ranking.distances.tolist(), ranking.profits.tolist()
    rows = list(
        zip(range(1, count + 1), names, distances, profits, (-ranking.losses).tolist(), strict=True)
    )
    headers = ["Rank", "Retailer", "From best site", "Profit", "Against best"]
    kinds: list[Kind] = ["units", "text", "distance", "money", "gain"]
    table = Table(
        "Retailers as the warehouse", headers, rows, kinds, retailers=ranking.rows.tolist()
    )
    step = count // _MOST_POINTS + 1
    series = [
        Series("Retailers", distances[::step], profits[::step], PlanKind.BEST_RETAILER),
        Series("The best site", [0.0], [result.optimum.profit], PlanKind.WAREHOUSE),
    ]
    labels = ("Distance from the best site", "Expected profit")
    chart = Chart("points", "Each retailer as the warehouse", series, *labels, "distance")
    loss = float(ranking.losses[0])
    against = "the same as" if abs(loss) < HALF_A_CENT else f"{more_or_less(-loss, numbers)} than"
    away = explanations.road_distance(result.scenario, distances[0], numbers)
    sentences = [
        f"{wording.retailer_name(names[0])} is the best retailer: it earns {against} a new "
        f"warehouse at the best site, {away}."
    ]
    if (rule := result.plans[PlanKind.BEST_RETAILER].broken_rule) is not None:
        sentences.append(f"The ranking is by profit alone. The first breaks a rule: {rule}.")
    if count < result.problem.size:
        sentences.append(
            f"These are the best {count} of {numbers.fixed(result.problem.size)} retailers."
        )
    return Section("Ranking", sentences, [table], [chart])
