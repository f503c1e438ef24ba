"""Placing rows that name only a state or a country, at the centre of its population."""

from collections.abc import Sequence

from engine.errors import one_of
from engine.importing.choices import Choices, Remark
from engine.importing.locating.geocode import Placement, stated_country
from engine.places.addresses import Query
from engine.places.areas import Centre, centre_of_population, countries_of_regions
from engine.places.gazetteer import gazetteer
from engine.places.names import fold


def place_areas(
    queries: Sequence[Query], choices: Choices
) -> tuple[dict[Query, Placement], list[Remark]] | None:
    """Place each query's region, or else its country. None means that they tell no places apart."""
    towns, default, notes = gazetteer(), stated_country(choices), []
    possible = countries_of_regions({query.region for query in queries if not query.country})
    if possible and not default:
        default = possible[0]
        if len(possible) > 1:
            named, *others = map(towns.country_name, possible)
            text = f"The states were placed in {named}, but would also fit {one_of(others)}."
            notes.append(Remark(text, "country", doubt=True))
    centres = {query: _centre(query, default) for query in queries}
    found = {centre for centre in centres.values() if centre}
    if len(found) < 2:
        return None
    settled = {fold(text): point for text, point in choices.places.items()}
    placed = {}
    for query, centre in centres.items():
        point = settled.get(fold(str(query)), centre.point if centre else None)
        placed[query] = Placement(point, words=f"'{query}' is not a known state or country")
    roughest = max(found, key=lambda centre: centre.spread_km)
    text = (
        "Each state or country stands at the centre of its population, which is rough: in "
        f"{roughest.name}, people live {round(roughest.spread_km, -1):,.0f} km from there on "
        "average. Freight within an area is not counted, so give towns if you have them."
    )
    return placed, [Remark(text), *notes]


def _centre(query: Query, default: str | None) -> Centre | None:
    towns = gazetteer()
    country = towns.country_code(query.country) if query.country else default
    if country is None:
        return None
    if towns.is_region(query.region, country):
        return centre_of_population(country, query.region)
    if country == "GB" and towns.is_region(query.country, country):  # such as Scotland
        return centre_of_population(country, query.country)
    return centre_of_population(country) if query.country else None
