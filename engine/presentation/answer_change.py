"""How an update of a scenario moved its answer."""

from engine.monitor import UNWATCHED, Monitor
from engine.presentation.advice import headline
from engine.presentation.numbers import Numbers
from engine.scenario.scenario import Scenario
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.solve import needs_search, solve_single


def answer_change(before: Scenario, after: Scenario, monitor: Monitor = UNWATCHED) -> str:
    """Solve both scenarios, and say how the answers differ. No network is searched for.

    It is "" if there was no answer before, or if the two are different kinds of study.
    """
    if not len(before.retailers) or before.all_year != after.all_year:
        return ""
    results = solve_single(before, monitor.part(0, 0.5)), solve_single(after, monitor.part(0.5, 1))
    numbers, words = Numbers().of(after), vocabulary(after)
    old, new = (headline(result, numbers) for result in results)
    was, now = (numbers.money(words.figure(result.best.profit)) for result in results)
    subject = "Without a search for a network, the answer" if needs_search(after) else "The answer"
    answer = (
        f'{subject} stays "{new}"' if old == new else f'{subject} was "{old}" It is now "{new}"'
    )
    figure = f"stays {now}" if was == now else f"goes from {was} to {now}"
    return f"{answer} The best plan's {words.noun} {figure}{words.per_period}."
