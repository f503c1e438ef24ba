"""Placing stores by town, region and country, or by postcode. Every guess is reported."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from engine.arrays import Point
from engine.errors import one_of, some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.locating.by_postcode import Postcode, find_postcodes
from engine.places.addresses import Query, towns_named
from engine.places.gazetteer import Town, gazetteer, km_between
from engine.places.names import fold
from engine.places.postcodes import postcode_countries
from engine.places.suggestions import spelled_like, told_apart

# A town this many times larger than all its namesakes is taken, with a note.
_DOMINANT = 10
# And this many times larger, without one.
_BEYOND_DOUBT = 100
_WELL_KNOWN_POPULATION = 50_000
_SAME_TOWN_KM = 15
_SMALLEST_POPULATION = 1000
# A list's usual country has the largest town for this share of its names, and a town for this.
_LARGEST_SHARE, _PRESENT_SHARE = 0.4, 0.75
# With more unknown places than this, the trouble is not their spelling.
_MOST_RESPELLED = 100


@dataclass
class Placed:
    points: dict[Query, Point] = field(default_factory=dict)
    # The towns to offer for each place that needs the planner, and why it does.
    unsettled: dict[Query, list[Town]] = field(default_factory=dict)
    reasons: dict[Query, str] = field(default_factory=dict)
    notes: list[Remark] = field(default_factory=list)


def place_all(
    queries: Sequence[Query], postcode_heading: str, choices: Choices, noun: str = "store"
) -> Placed:
    towns, placed = gazetteer(), Placed()
    default = towns.country_code(choices.country) if choices.country else None
    if choices.country and default is None:
        raise Question(f"'{choices.country}' is not a country that is known.", "country")
    countries = {query: towns.country_code(query.country) or default for query in queries}
    strange = sorted(
        {q.country for q in queries if q.country and not towns.country_code(q.country)}
    )
    if strange:
        placed.notes.append(
            Remark(f"These countries are not known, so were not used: {some_of(strange)}.")
        )
    candidates = _candidates(countries, placed.notes)
    namesakes = {query: options for query, (options, _) in candidates.items()}
    codes = find_postcodes(countries, namesakes, postcode_heading, placed.notes)
    settled = {fold(text): point for text, point in choices.places.items()}
    usual = _usual_country(candidates)
    guesses: list[str] = []
    disagreements: list[str] = []
    by_postcode = False
    chosen: Counter[str] = Counter()
    for query in countries:
        options, fits = candidates[query]
        point = settled.get(fold(str(query)))
        code = codes.get(query)
        # A town that the planner settled is as good as any postcode but a ZIP code.
        if not (code and code.country == "US"):
            point = point or settled.get(fold(query.city))
        if point is None and code:
            rivals = [town for town in options if fits and town.country == code.country]
            town = _town_over_postcode(query, code, rivals)
            if rivals and not code.town:
                km = min(km_between(code.point, rival.point) for rival in rivals)
                used = "town" if town else "postcode"
                disagreements.append(f"'{query}' ({km:,.0f} km apart, placed by its {used})")
            point = town.point if town else code.point
            by_postcode |= town is None
            chosen[code.country] += 1
        local = [town for town in options if town.country == usual] or options
        # A village abroad is more likely the namesake of one at home that we do not know.
        stated = countries[query] is not None or usual is None
        likely = bool(local) and (
            stated or local[0].country == usual or local[0].population > _WELL_KNOWN_POPULATION
        )
        if point is None and fits and likely and _stands_out(local):
            point = local[0].point
            chosen[local[0].country] += 1
            if len(options) > 1 and (
                local[0] is not options[0] or not _stands_out(options, _BEYOND_DOUBT)
            ):
                guesses.append(f"'{query}' as {local[0].long_label}")
        if point is None:
            _leave_unsettled(query, options, countries[query], usual, placed)
        else:
            placed.points[query] = point
    if disagreements:
        text = f"The town and the postcode disagree: {some_of(disagreements, 8)}."
        placed.notes.append(Remark(text, "places", doubt=True))
    if guesses:
        text = f"Several towns share a name. Took the likeliest: {some_of(guesses, 12)}."
        placed.notes.append(Remark(text, "places"))
    if placed.points:
        how = "postcode or town" if by_postcode else "town"
        # Each note about suppliers is shown after their name already.
        subject = "they" if noun == "supplier" else f"{noun.capitalize()}s"
        text = f"{subject} were placed at the centre of their {how}."
        if chosen:
            text += f" They are in: {some_of([code for code, _ in chosen.most_common()], 12)}."
        placed.notes.append(Remark(text))
    return placed


def _town_over_postcode(query: Query, code: Postcode, rivals: list[Town]) -> Town | None:
    """The town to place a store at, or None to place it at its postcode.

    ZIP codes are placed more finely than towns, and other postcodes often less so. Where the two
    disagree, a small town is likely the namesake of a village that we do not know.
    """
    if code.town:
        return None if code.country == "US" else code.town
    well_known = bool(rivals) and rivals[0].population > _WELL_KNOWN_POPULATION
    if not well_known or not _stands_out(rivals):
        return None
    in_region = fold(query.region) in rivals[0].region_keys
    return rivals[0] if in_region or code.country != "US" else None


def _leave_unsettled(
    query: Query, options: list[Town], country: str | None, usual: str | None, placed: Placed
) -> None:
    if options:
        options = told_apart(options)
        listed = "; ".join(town.long_label for town in options[:5])
        why = f"'{query}' could be: {listed}{'; ...' if len(options) > 5 else ''}"
    else:
        why = f"the place '{query}' is not known"
        if len(placed.unsettled) < _MOST_RESPELLED:
            options = told_apart(spelled_like(query.city, country or usual, query.region))
        if options:
            why += f". Did you mean {one_of(town.long_label for town in options)}?"
        elif not query.city and country and country not in postcode_countries():
            why += ". Postcodes of that country are not known, so give the town too"
        elif not query.city:
            why += ". Check the postcode, or give the town too"
    placed.unsettled[query], placed.reasons[query] = options, why


def _candidates(
    countries: Mapping[Query, str | None], notes: list[Remark]
) -> dict[Query, tuple[list[Town], bool]]:
    """The towns that each query could mean, and whether they fit all that it says."""
    towns = gazetteer()
    named = {city: towns_named(city) for city in {query.city for query in countries}}
    in_country = {
        q: [t for t in named[q.city] if c in (None, t.country)] for q, c in countries.items()
    }
    in_region = {}
    for query, options in in_country.items():
        if query.region and options:
            key, code = fold(query.region), towns.country_code(query.region)
            in_region[query] = [t for t in options if key in t.region_keys] or [
                t for t in options if t.country == code
            ]
    # A column of sales regions or counties matches hardly any town, and must not rule them out.
    regions_tell = sum(map(bool, in_region.values())) >= len(in_region) / 2 or all(
        towns.is_region(query.region, "US") for query in in_region
    )
    if not regions_tell:
        notes.append(Remark("The regions are not states or provinces, so they were not used."))
    found = {}
    for query, options in in_country.items():
        fitting = in_region.get(query, options) if regions_tell else options
        if not fitting and options and not towns.is_region(query.region, countries[query]):
            fitting = options if countries[query] else []
        # For "Bochum-Riemke", which is not known, Bochum is worth offering.
        offered = fitting or options or named[query.city] or towns.named(query.city.split("-")[0])
        found[query] = (_distinct(offered), bool(fitting))
    return found


def _distinct(options: list[Town]) -> list[Town]:
    """Drop a town's own districts, and smaller towns that merely also go by this name."""
    largest_own = max((town.population for town in options if town.own_name), default=0)
    kept: list[Town] = []
    for town in options:
        near = (km_between(town.point, other.point) < _SAME_TOWN_KM for other in kept[:3])
        if (town.own_name or town.population > largest_own) and not any(near):
            kept.append(town)
    return kept


def _stands_out(options: list[Town], ratio: float = _DOMINANT) -> bool:
    return len(options) == 1 or options[0].population >= ratio * max(
        options[1].population, _SMALLEST_POPULATION
    )


def _usual_country(candidates: Mapping[Query, tuple[list[Town], bool]]) -> str | None:
    """A country that has a town for nearly every name, and often the largest of that name."""
    known = [options for options, fits in candidates.values() if fits]
    largest = Counter(options[0].country for options in known)
    for country, count in largest.most_common(1):
        present = sum(any(town.country == country for town in options) for options in known)
        if count >= max(2, _LARGEST_SHARE * len(known)) and present >= max(
            3, _PRESENT_SHARE * len(known)
        ):
            return country
    return None
