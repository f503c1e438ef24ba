"""Placing addresses by town, postcode, state or country. Every guess is told as a doubt."""

from collections import Counter
from collections.abc import Mapping, Sequence

from engine.errors import one_of, some_of
from engine.importing.choices import Choices, Question, Remark
from engine.places import postcode_evidence as evidence
from engine.places.addresses import Query
from engine.places.areas import centre_of_area, countries_of_regions, country_in_sentence
from engine.places.gazetteer import gazetteer
from engine.places.names import fold
from engine.places.namesakes import Candidates, find_candidates
from engine.places.placing import Placement, place_each
from engine.places.postcodes import country_spelled_by

# Digits alone tell their country if it is the only possible one, and has nearly all of many.
_TELLING_SHARE, _TELLING_COUNT = 0.95, 20
_MOST_CHECKED = 200

Placed = tuple[dict[Query, Placement], list[Remark]]


def place_towns(queries: Sequence[Query], postcode_heading: str, choices: Choices) -> Placed:
    """Place each query by its town or postcode, and say what was guessed."""
    default, country_code = _stated_country(choices), gazetteer().country_code
    candidates = find_candidates({q: country_code(q.country) or default for q in queries})
    codes, notes = _find_postcodes(candidates, postcode_heading)
    placed = place_each(candidates, codes, choices.places)
    if strange := sorted({q.country for q in queries if q.country and not country_code(q.country)}):
        text = f"These countries are not known, so were not used: {some_of(strange)}."
        notes.append(Remark(text, doubt=True))
    if any(query.region and not own.has_region for query, own in candidates.items()):
        notes.append(Remark("The regions are not states or provinces, so they were not used."))
    for doubt in dict.fromkeys(own.doubt for own in placed.values() if own.doubt):
        doubted = {str(query): own for query, own in placed.items() if own.doubt == doubt}
        text = f"{doubt} {some_of([own.words for own in doubted.values()], 12)}."
        weak = [(q, own.point) for q, own in doubted.items() if own.point and own.needs_confirming]
        guessed = ("places",) if weak else ()
        notes.append(Remark(text, "places", doubt=True, guessed=guessed, places=tuple(weak)))
    return placed, notes


def place_areas(queries: Sequence[Query], choices: Choices) -> Placed | None:
    """Place each query's region, or else its country. None means that they tell no places apart."""
    default, notes = _stated_country(choices), []
    possible = countries_of_regions({query.region for query in queries if not query.country})
    if possible and not default:
        default = possible[0]
        if len(possible) > 1:
            named, *others = map(country_in_sentence, possible)
            text = f"The states were placed in {named}, but would also fit {one_of(others)}."
            notes.append(Remark(text, "country", doubt=True))
    centres = {query: centre_of_area(query, default) for query in queries}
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


def _stated_country(choices: Choices) -> str | None:
    """Return the code of the country that the planner gave for places that name none."""
    code = gazetteer().country_code(choices.country) if choices.country else None
    if choices.country and code is None:
        raise Question(f"'{choices.country}' is not a country that is known.", "country")
    return code


def _find_postcodes(
    candidates: Mapping[Query, Candidates], heading: str
) -> tuple[dict[Query, evidence.Postcode], list[Remark]]:
    """Look up the queries' postcodes, and say what was assumed about their country.

    Many countries share the same digits, so a code of no stated country needs evidence: its town,
    the other rows' towns, their regions, or at the least the digits of all the codes together.
    """
    found: dict[Query, evidence.Postcode | None] = {}
    agreeing: dict[Query, dict[str, evidence.Postcode]] = {}
    for query, own in candidates.items():
        if country := query.postcode and (own.country or country_spelled_by(query.postcode)):
            found[query] = evidence.look_up(query, country, own.towns)
        elif query.postcode:
            agreeing[query] = evidence.agreeing_countries(query, own.towns)
    checkable = [query for query in agreeing if candidates[query].towns]
    votes = Counter(country for query in checkable for country in agreeing[query])
    usual = next((c for c, count in votes.most_common(1) if count > len(checkable) / 2), None)
    notes: list[Remark] = []
    if agreeing and usual is None:
        sample = list(agreeing)[:: len(agreeing) // _MOST_CHECKED + 1]
        shares = evidence.possible_countries(sample)
        usual = evidence.country_of_regions(sample, shares)
        # Among codes that tell their country, one that fits none is only a bad cell.
        if usual is None and not checkable and (shares or not any(found.values())):
            usual, notes = _country_of_digits(sample, shares, heading)
    for query, codes in agreeing.items():
        if codes:
            found[query] = codes.get(usual or "") or next(iter(codes.values()))
        elif usual:
            found[query] = evidence.look_up(query, usual, candidates[query].towns)
    return {query: code for query, code in found.items() if code}, notes


def _country_of_digits(
    queries: Sequence[Query], shares: Mapping[str, float], heading: str
) -> tuple[str | None, list[Remark]]:
    """Guess the country of codes that only their heading and their digits speak for."""
    names = list(map(country_in_sentence, shares))
    many = len({query.postcode for query in queries}) >= _TELLING_COUNT
    telling = [country for country, share in shares.items() if many and share >= _TELLING_SHARE]
    if "zip" in heading.lower() and "US" in shares and ("US" in telling or not telling):
        is_guess = not telling and len(shares) > 1
        return "US", [
            Remark("The postcodes were taken as US ZIP codes.", "country", doubt=is_guess)
        ]
    if telling and len(shares) == 1:
        text = f"The postcodes name no country. They fit only {names[0]}, so were placed there."
        return telling[0], [Remark(text, "country", doubt=True)]
    if any(query.city for query in queries):
        return None, []
    fit = f" They would fit: {some_of(names, 6)}." if names else ""
    text = f"The postcodes do not tell their country.{fit} Name it, or add a column of towns."
    raise Question(text, "country")
