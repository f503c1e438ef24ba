"""Finding the town that a warehouse is named after, from the stores that it serves."""

from engine.arrays import Floats
from engine.places.addresses import make_query, towns_named
from engine.places.gazetteer import Town, gazetteer, km_between
from engine.places.namesakes import find_candidates
from engine.places.placing import place_each

# There are towns of these names, but a warehouse called so is hardly ever in one.
_NOT_TOWNS = {"north", "south", "east", "west", "central", "main", "midwest", "midlands", "none"}
# A smaller town counts only if its region is given too.
_LEAST_POPULATION = 15_000
# A town that is farther than this from all its stores is likely a namesake.
_FARTHEST_KM = 1_500
_STORES_COMPARED = 50


def warehouse_town(
    name: str, served: Floats, country: str | None
) -> tuple[Town | None, list[Town]]:
    """Return the town that a name clearly means, if any, and those that it could mean.

    `served` has the point of each store that it serves.
    """
    query = make_query(name, "", "", "", "")
    if len(query.city) < 3 or query.city.casefold() in _NOT_TOWNS:
        return None, []
    stores = served[:: len(served) // _STORES_COMPARED + 1].tolist()
    namesakes = towns_named(query.city)
    near = [
        town
        for town in namesakes
        if any(km_between(town.point, store) < _FARTHEST_KM for store in stores)
    ]
    if near and not query.country:
        query = make_query(query.city, query.region, near[0].country, query.postcode, "")
    code = gazetteer().country_code(query.country or country or "")
    placed = place_each(find_candidates({query: code}), {}, {})[query]
    for town in namesakes if query.region else near:
        is_clear = query.region or town.population >= _LEAST_POPULATION
        if town.point == placed.point and is_clear:
            return town, []
    return None, list(placed.options) or (near or namesakes)[:10]
