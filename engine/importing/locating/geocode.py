"""Placing stores by town, region and country, or by postcode. Every guess is told as a doubt."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.arrays import Point
from engine.errors import one_of, some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.locating.by_postcode import Postcode, find_postcodes
from engine.places import namesakes
from engine.places.addresses import Query
from engine.places.areas import country_in_sentence
from engine.places.gazetteer import Town, gazetteer, km_between
from engine.places.names import fold
from engine.places.namesakes import Candidates, dominant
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


def stated_country(choices: Choices) -> str | None:
    """Return the code of the country that the planner gave for places that name none."""
    code = gazetteer().country_code(choices.country) if choices.country else None
    if choices.country and code is None:
        raise Question(f"'{choices.country}' is not a country that is known.", "country")
    return code


def place_all(
    queries: Sequence[Query], postcode_heading: str, choices: Choices
) -> tuple[dict[Query, Placement], list[Remark]]:
    """Place each query, in the light of the others, and say what was guessed."""
    default, country_code = stated_country(choices), gazetteer().country_code
    countries = {query: country_code(query.country) or default for query in queries}
    candidates, regions_tell = namesakes.find_candidates(countries)
    towns = {query: own.towns for query, own in candidates.items()}
    codes, notes = find_postcodes(countries, towns, postcode_heading)
    usual = namesakes.usual_country(candidates.values())
    likeliest = {q: _likeliest(own, countries[q], usual) for q, own in candidates.items()}
    found = [town.country for town in likeliest.values() if town]
    # So few towns do not show which countries the list covers.
    covered = set(found) if len(found) > 2 else set()
    settled = {fold(text): point for text, point in choices.places.items()}
    placed: dict[Query, Placement] = {}
    unplaced = 0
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
            placed[query] = _unplaced(query, own, countries[query], usual, unplaced)
        elif usual and found.count(town.country) == 1 and not (countries[query] or own.in_region):
            placed[query] = _alone_abroad(query, town, own, usual)
        else:
            region_unused = bool(query.region) and regions_tell and not countries[query]
            placed[query] = _by_town(query, town, own, covered, region_unused)
    if strange := sorted({q.country for q in queries if q.country and not country_code(q.country)}):
        text = f"These countries are not known, so were not used: {some_of(strange)}."
        notes.append(Remark(text, doubt=True))
    if not regions_tell:
        notes.append(Remark("The regions are not states or provinces, so they were not used."))
    return placed, notes + _doubts(placed)


def _likeliest(candidates: Candidates, stated: str | None, usual: str | None) -> Town | None:
    """Return the town that stands out among the candidates, first in the list's usual country."""
    at_home = [town for town in candidates.towns if town.country == usual]
    town = dominant(at_home or candidates.towns) if candidates.fit else None
    # A village abroad is more likely the namesake of one at home that we do not know.
    is_abroad = usual and not (at_home or stated)
    return None if town and is_abroad and not town.is_well_known else town


def _by_town(
    query: Query, town: Town, candidates: Candidates, covered: set[str], region_unused: bool
) -> Placement:
    """Take a town. It is a guess if it has a rival, or if the rest of the address fails it."""
    code_failed = bool(query.postcode) and town.country in postcode_countries()
    is_contradicted = region_unused or (code_failed and not town.is_well_known)
    is_clear = namesakes.is_beyond_doubt(town, candidates.towns, covered)
    if is_clear and (candidates.in_region or not is_contradicted):
        is_backed = candidates.in_region or (query.country and town.is_well_known)
        return Placement(town.point, is_by_name=not is_backed)
    return _guess(query, town, candidates.towns, _LIKELIEST)


def _alone_abroad(query: Query, town: Town, candidates: Candidates, usual: str) -> Placement:
    """Guess at the one town of a list that is abroad. A longer name at home may be meant."""
    at_home = gazetteer().named_in_part(query.city, usual)
    if at_home and at_home[0].is_well_known:
        town = at_home[0]
    doubt = _ABROAD.format(country_in_sentence(usual))
    return _guess(query, town, [*at_home[:3], *candidates.towns], doubt)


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


def _unplaced(
    query: Query, candidates: Candidates, country: str | None, usual: str | None, number: int
) -> Placement:
    """Say why a place could not be found, and offer towns. `number` counts such places."""
    options = told_apart(candidates.towns)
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


def _doubts(placed: Mapping[Query, Placement]) -> list[Remark]:
    """Make one remark for each kind of doubt. A town alone abroad has to be confirmed."""
    remarks = []
    for doubt in dict.fromkeys(own.doubt for own in placed.values() if own.doubt):
        doubted = {query: own for query, own in placed.items() if own.doubt == doubt}
        text = f"{doubt} {some_of([own.words for own in doubted.values()], 12)}."
        remarks.append(Remark(text, "places", doubt=True))
    return remarks
