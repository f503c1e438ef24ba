"""The ranking of retailers, as a section."""

from engine.analysis.ranking import Ranking
from engine.plans.kinds import PlanKind
from engine.presentation import explanations, wording
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.numbers import Kind, Numbers
from engine.solvers.notices.vocabulary import vocabulary

_MOST_POINTS = 2_000


def ranking_section(ranking: Ranking, numbers: Numbers) -> Section:
    result, count = ranking.result, len(ranking.rows)
    words = vocabulary(result.scenario)
    names = result.scenario.retailers["name"][ranking.rows].tolist()
    distances, figures = (
        ranking.distances.tolist(),
        list(map(words.figure, ranking.profits.tolist())),
    )
    rows = list(
        zip(range(1, count + 1), names, distances, figures, (-ranking.losses).tolist(), strict=True)
    )
    headers = ["Rank", "Retailer", "From best site", words.noun.capitalize(), words.against("best")]
    kinds: list[Kind] = ["units", "text", "distance", "money", "gain"]
    table = Table(
        "Retailers as the warehouse", headers, rows, kinds, retailers=ranking.rows.tolist()
    )
    step = count // _MOST_POINTS + 1
    series = [
        Series("Retailers", distances[::step], figures[::step], PlanKind.BEST_RETAILER),
        Series("The best site", [0.0], [result.optimum.headline], PlanKind.WAREHOUSE),
    ]
    labels = ("Distance from the best site", result.problem.policy.objective.label)
    chart = Chart("points", "Each retailer as the warehouse", series, *labels, "distance")
    against = words.than(-float(ranking.losses[0]), numbers.money)
    away = explanations.road_distance(result.scenario, distances[0], numbers)
    sentences = [
        f"{wording.retailer_name(names[0])} is the best retailer: it {words.earns} {against} a new "
        f"warehouse at the best site, {away}."
    ]
    if (rule := result.plans[PlanKind.BEST_RETAILER].broken_rule) is not None:
        sentences.append(f"The ranking is by {words.noun} alone. The first breaks a rule: {rule}.")
    if count < result.problem.size:
        sentences.append(
            f"These are the best {count} of {numbers.fixed(result.problem.size)} retailers."
        )
    return Section("Ranking", sentences, [table], [chart])
