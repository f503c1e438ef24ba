"""Choosing a point for each address of a list, in the light of the others."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.arrays import Point
from engine.errors import one_of
from engine.places import namesakes
from engine.places.addresses import Query
from engine.places.areas import country_in_sentence
from engine.places.gazetteer import Town, gazetteer, km_between
from engine.places.names import fold
from engine.places.namesakes import Candidates, dominant
from engine.places.postcode_evidence import Postcode
from engine.places.postcodes import postcode_countries
from engine.places.suggestions import spelled_like, told_apart

# With more unknown places than this, the trouble is not their spelling.
_MOST_RESPELLED = 100
# Each kind of doubt leads a list of the places that it bears on.
_DISAGREE = "The town and the postcode disagree:"
_UNKNOWN_CODE = "These postcodes are not known, so the codes next to them were used:"
_LIKELIEST = "The file leaves room for doubt about some towns. Took the likeliest:"
_ABROAD = "The other towns are in {}, where no town is known by just this name. Took"


class Placement(NamedTuple):
    """Where one place was put. It has no `point` if the planner has to settle it."""

    point: Point | None = None
    # The towns to offer the planner, if it has no point or a guessed one.
    options: Sequence[Town] = ()
    # Why it has no point, or else the words for it in the list that its `doubt` leads.
    words: str = ""
    doubt: str = ""
    # Whether it rests on nothing but the town's name.
    is_by_name: bool = False
    # Whether the guess is so weak that the planner has to confirm it.
    needs_confirming: bool = False


def place_each(
    candidates: Mapping[Query, Candidates],
    codes: Mapping[Query, Postcode],
    settled: Mapping[str, Point],
) -> dict[Query, Placement]:
    """Place each query where the planner `settled` it, or else by its postcode or its town."""
    usual = namesakes.usual_country(candidates.values())
    likeliest = {query: _likeliest(own, usual) for query, own in candidates.items()}
    counts = Counter(town.country for town in likeliest.values() if town)
    # One or two towns do not show which countries the list covers.
    covered = set(counts) if counts.total() > 2 else set()
    settled = {fold(text): point for text, point in settled.items()}
    placed, unplaced = {}, 0
    for query, own in candidates.items():
        code, town = codes.get(query), likeliest[query]
        point = settled.get(fold(str(query)))
        # A town that the planner settled is as good as any postcode but a ZIP code.
        if query.city and not (code and code.country == "US"):
            point = point or settled.get(fold(query.city))
        if point:
            placed[query] = Placement(point)
        elif code and not (code.is_neighbour and town and own.in_region):
            placed[query] = _by_postcode(query, code, own)
        elif town is None:
            unplaced += 1
            placed[query] = _unplaced(query, own, usual, unplaced)
        elif usual and counts[town.country] == 1 and not (own.country or own.in_region):
            placed[query] = _alone_abroad(query, town, own, usual)
        else:
            placed[query] = _by_town(query, town, own, covered)
    return placed


def _likeliest(candidates: Candidates, usual: str | None) -> Town | None:
    """Return the town that stands out among the candidates, first in the list's usual country."""
    at_home = [town for town in candidates.towns if town.country == usual]
    town = dominant(at_home or candidates.towns) if candidates.fit else None
    # A village abroad is more likely the namesake of one at home that we do not know.
    is_abroad = usual and not (at_home or candidates.country)
    return None if town and is_abroad and not town.is_well_known else town


def _by_town(query: Query, town: Town, candidates: Candidates, covered: set[str]) -> Placement:
    """Take a town. It is a guess if it has a rival, or if the rest of the address fails it."""
    code_failed = bool(query.postcode) and town.country in postcode_countries()
    region_failed = candidates.has_region and not candidates.country
    is_contradicted = region_failed or (code_failed and not town.is_well_known)
    is_clear = namesakes.is_beyond_doubt(town, candidates.towns, covered)
    if is_clear and (candidates.in_region or not is_contradicted):
        is_backed = candidates.in_region or (candidates.country and town.is_well_known)
        return Placement(town.point, is_by_name=not is_backed)
    return _guess(query, town, candidates.towns, _LIKELIEST)


def _alone_abroad(query: Query, town: Town, candidates: Candidates, usual: str) -> Placement:
    """Guess at the one town of a list that is abroad. A longer name at home may be meant."""
    at_home = gazetteer().named_in_part(query.city, usual)
    if at_home and at_home[0].is_well_known:
        town = at_home[0]
    doubt = _ABROAD.format(country_in_sentence(usual))
    guess = _guess(query, town, [*at_home[:3], *candidates.towns], doubt)
    return guess._replace(needs_confirming=True)


def _guess(query: Query, town: Town, others: Sequence[Town], doubt: str) -> Placement:
    options = told_apart([town, *(other for other in others if other is not town)])
    return Placement(town.point, options, f"'{query}' as {town.long_label}", doubt)


def _by_postcode(query: Query, code: Postcode, candidates: Candidates) -> Placement:
    """Place a store that has a postcode, by that or by its town.

    ZIP codes are placed more finely than towns, and other postcodes often less so. Where the two
    disagree, a small town is likely the namesake of a village that we do not know.
    """
    if code.town:
        is_finer = code.country == "US" and not code.is_neighbour
        return Placement(code.point if is_finer else code.town.point)
    rivals = [town for town in candidates.towns if candidates.fit and town.country == code.country]
    town = dominant(rivals)
    town_wins = town and town.is_well_known and (candidates.in_region or code.country != "US")
    if code.is_neighbour and not town_wins:
        near = gazetteer().landmark(code.point)[0].label
        return Placement(code.point, words=f"'{query}' (near {near})", doubt=_UNKNOWN_CODE)
    if not rivals:
        return Placement(code.point)
    km = min(km_between(code.point, rival.point) for rival in rivals)
    words = f"'{query}' ({km:,.0f} km apart, placed by its {'town' if town_wins else 'postcode'})"
    return Placement(rivals[0].point if town_wins else code.point, words=words, doubt=_DISAGREE)


def _unplaced(query: Query, candidates: Candidates, usual: str | None, number: int) -> Placement:
    """Say why a place could not be found, and offer towns. `number` counts such places."""
    at_home_first = sorted(candidates.towns, key=lambda town: town.country != usual)
    options, country = told_apart(at_home_first), candidates.country
    if len(options) > 1:
        listed = "; ".join(town.long_label for town in options[:5])
        more = "; ..." if len(options) > 5 else ""
        return Placement(None, options, f"'{query}' could be: {listed}{more}")
    if not options and number <= _MOST_RESPELLED:
        options = told_apart(spelled_like(query.city, country or usual, query.region))
    why = f"the place '{query}' is not known"
    if options:
        why += f". Did you mean {one_of(town.long_label for town in options)}?"
    elif not query.city and country and country not in postcode_countries():
        why += ". Postcodes of that country are not known, so give the town too"
    elif not query.city:
        why += ". Check the postcode, or give the town too"
    return Placement(None, options, why)
