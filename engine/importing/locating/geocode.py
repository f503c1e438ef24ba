"""Placing stores by town, region and country, or by US ZIP code. Every guess is reported."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from engine.errors import some_of
from engine.importing.choices import Choices, Question, Remark
from engine.model.arrays import Point
from engine.places.addresses import Query, towns_named
from engine.places.gazetteer import GLOBE_KM, Town, gazetteer
from engine.places.names import fold

# A town this many times larger than all its namesakes is taken, with a note.
_DOMINANT = 10
# And this many times larger, without one.
_BEYOND_DOUBT = 100
_WELL_KNOWN_POPULATION = 50_000
_SAME_TOWN_KM = 15
_ZIP_NEAR_TOWN_KM = 80
_SMALLEST_POPULATION = 1000
# A list's usual country has the largest town for this share of its names, and a town for this.
_LARGEST_SHARE, _PRESENT_SHARE = 0.4, 0.75
_VALID_ZIP_SHARE = 0.8
_MOST_ZIPS_CHECKED = 200


@dataclass
class Placed:
    points: dict[Query, Point] = field(default_factory=dict)
    # The candidates for each place that needs the planner; none for an unknown one.
    unsettled: dict[Query, list[Town]] = field(default_factory=dict)
    notes: list[Remark] = field(default_factory=list)


def place_all(queries: Sequence[Query], postcode_heading: str, choices: Choices) -> Placed:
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
    by_zip = _zip_points(countries, candidates, postcode_heading, placed.notes)
    settled = {fold(text): point for text, point in choices.places.items()}
    usual = _usual_country(candidates)
    guesses: list[str] = []
    chosen: Counter[str] = Counter()
    for query in countries:
        point = settled.get(fold(str(query))) or by_zip.get(query) or settled.get(fold(query.city))
        options, fits = candidates[query]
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
            placed.unsettled[query] = options
        else:
            placed.points[query] = point
    if guesses:
        text = f"Several towns share a name. Took the likeliest: {some_of(guesses, 12)}."
        placed.notes.append(Remark(text, "places"))
    if placed.points:
        how = "ZIP code or town" if by_zip else "town"
        text = f"Stores were placed at the centre of their {how}."
        if chosen:
            text += f" The towns are in: {some_of([code for code, _ in chosen.most_common()], 12)}."
        placed.notes.append(Remark(text))
    return placed


def why_unsettled(query: Query, options: Sequence[Town]) -> str:
    if not options:
        hint = "" if query.city else ". Only US ZIP codes are known, so give the town too"
        return f"the place '{query}' is not known{hint}"
    listed = "; ".join(town.long_label for town in options[:5])
    return f"'{query}' could be: {listed}{'; ...' if len(options) > 5 else ''}"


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
        near = (_km(town.point, other.point) < _SAME_TOWN_KM for other in kept[:3])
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


def _zip_points(
    countries: Mapping[Query, str | None],
    candidates: Mapping[Query, tuple[list[Town], bool]],
    heading: str,
    notes: list[Remark],
) -> dict[Query, Point]:
    """Many countries have five-digit postcodes, so they count as ZIP codes only on evidence."""
    towns = gazetteer()
    coded = [
        query for query, country in countries.items() if query.postcode and country in (None, "US")
    ]
    points = {query: point for query in coded if (point := towns.zip_point(query.postcode))}
    doubtful = [query for query in coded if countries[query] is None]
    checkable = [query for query in doubtful if candidates[query][0] or query.region][
        :_MOST_ZIPS_CHECKED
    ]
    agreeing = sum(
        towns.is_region(query.region, "US")
        if not candidates[query][0]
        else query in points
        and any(_km(points[query], t.point) < _ZIP_NEAR_TOWN_KM for t in candidates[query][0])
        for query in checkable
    )
    if checkable:
        trusted = agreeing > len(checkable) / 2
    else:
        valid = sum(query in points for query in doubtful)
        trusted = "zip" in heading.lower() and valid >= _VALID_ZIP_SHARE * len(doubtful)
        if doubtful and not trusted and not any(query.city for query in doubtful):
            text = (
                "The postcodes name no country, and only US ZIP codes can be placed without a "
                "town. If they are not from the US, add a column of towns."
            )
            raise Question(text, "country")
        if doubtful and trusted:
            notes.append(Remark("The postcodes were taken as US ZIP codes.", "country"))
    return {query: point for query, point in points.items() if trusted or countries[query] == "US"}


def _km(first: Point, second: Point) -> float:
    return float(GLOBE_KM.between(GLOBE_KM.vectors(*first), GLOBE_KM.vectors(*second)))
