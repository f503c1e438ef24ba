"""A site in water, and its move to a town, in words."""

from engine.analysis.shore import Move, sites_in_water
from engine.costing.geometry import EARTH_RADIUS
from engine.monitor import UNWATCHED, Monitor
from engine.places.water import Water
from engine.plans.kinds import PlanKind
from engine.presentation.numbers import Numbers
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result


def water_warnings(result: Result, numbers: Numbers, monitor: Monitor = UNWATCHED) -> list[str]:
    """A warning for each warehouse in water, in the recommended plan or the network."""
    found = sites_in_water(result, monitor=monitor)
    return [water_warning(water, move, numbers) for water, move in found]


def water_warning(water: Water, move: Move, numbers: Numbers) -> str:
    offshore = water.offshore_km * EARTH_RADIUS[numbers.distance_unit] / EARTH_RADIUS["km"]
    place = f"At your own site {_destination(move)}" if move.own_site else f"In {move.town.label}"
    but = f", but {move.broken_rule}" if move.broken_rule else ""
    return (
        f"{_subject(move)} is {'in a lake' if water.lake else 'in the sea'}, about "
        f"{numbers.distance(round(offshore))} from land. "
        f"{place}, the plan {_difference(move, numbers)}{but}."
    )


def move_label(move: Move) -> str:
    return f"{'Show' if move.own_site else 'Move to'} {_destination(move)}"


def town_offer(move: Move, numbers: Numbers) -> str:
    """The label of a menu entry that moves a warehouse to a town, with what that costs."""
    start = "Show your own site" if move.own_site else "Move to the nearest town"
    but = ", breaks a rule" if move.broken_rule else ""
    return f"{start}: {_destination(move)} ({_difference(move, numbers)}{but})"


def _subject(move: Move) -> str:
    if move.kind is not PlanKind.NETWORK:
        return "The best site for one warehouse"
    number = move.plan.design.numbers[move.index]
    return move.plan.premises[move.index].name or f"Warehouse {number}"


def _destination(move: Move) -> str:
    return move.own_site.premises[0].name if move.own_site else move.town.label


def _difference(move: Move, numbers: Numbers) -> str:
    """What the move does to the plan, in words such as "earns $260 less"."""
    words = vocabulary(move.plan.problem.scenario)
    return f"{words.earns} {words.by(-move.loss, numbers.money)}"
