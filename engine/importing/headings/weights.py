"""How strongly a heading speaks for a role. Nothing is 0, and a plain, exact heading is 100."""

from functools import lru_cache

from engine.importing.headings import demand_words, qualifiers
from engine.importing.headings.fields import PERIOD_FIELDS, PLACE_FIELDS
from engine.importing.headings.product_words import product_field
from engine.importing.headings.qualifiers import Side, side_of
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.vocabulary import EXACT, EXACT_WEAK, WITHIN, WITHIN_WEAK, recognise
from engine.places.names import words

_SIDE_FACTORS = {Side.DESTINATION: 1.6, Side.UNSTATED: 1, Side.BILLING: 0.3, Side.ORIGIN: 0.2}
_SALES_AREAS = frozenset(words("region regione regiao регион"))
# A date is finer than a week, and so on down to a year.
PERIOD_WEIGHTS = dict(zip(PERIOD_FIELDS, (100, 64, 56, 48, 40, 32, 24), strict=True))
# What befell an order on a date. The first group that has one of a heading's words counts.
_EVENTS = {
    "open opened opening since birth founded closed updated modified first last next lead expiry "
    "eroffnung eroffnet seit ouverture apertura holiday": 0,
    "due required requested promised scheduled estimated expected procured payment paid approved "
    "recorded limit return cancel": 0.5,
    "ship shipped shipping shipment dispatch versand expedition envio": 0.9,
    "delivery delivered arrival liefer livraison entrega consegna": 0.8,
    "order ordered purchase sale sales sold transaction bestell auftrags commande pedido ordine "
    "venta vente заказа": 1.3,
}


@lru_cache(maxsize=16384)
def heading_weight(heading: str, role: str) -> float:
    parts = set(heading_words(heading))
    if role in ("mean", "units"):
        return demand_words.amount_weight(heading, sold=role == "units")
    if role == "period":
        return PERIOD_WEIGHTS.get(period_field(heading), 0) * event_factor(heading)
    if role == "status":
        other = parts & (qualifiers.STORES | {"marital", "payment", "stock", "product"})
        if not parts & qualifiers.STATUSES or other:
            return 0
        return EXACT if parts <= qualifiers.STATUSES | {"order", "line"} else WITHIN
    if role == "returned":
        reason = parts & {"date", "reason", "rate", "amount", "value", *qualifiers.NUMBERS}
        return EXACT if parts & qualifiers.RETURNS and not reason else 0
    if role == "product_id":
        numbered = parts & qualifiers.GOODS and parts & qualifiers.NUMBERS
        if product_field(heading) == "id":
            return EXACT
        return WITHIN if numbered and not parts & qualifiers.DOCUMENTS else 0
    if role == "origin":
        if side_of(heading) is not Side.ORIGIN or parts & {"supplier", "vendor"}:
            return 0
        alone = EXACT if parts <= qualifiers.SIDE_WORDS else 0
        return {"city": 90, "name": 80, "postcode": 70, "id": 60}.get(_field(heading)[0], alone)
    if role in ("name", "id"):
        return _label_weight(heading, role) * _SIDE_FACTORS[side_of(heading)]
    if role in PLACE_FIELDS:
        field, score = _field(heading)
        factor = 0.7 if parts & _SALES_AREAS and role == "region" else 1
        return score * factor * _SIDE_FACTORS[side_of(heading)] if field == role else 0
    field, score = recognise(heading)
    return score if field == role else 0


def period_field(heading: str) -> str:
    field, score = recognise(heading, True)
    return field if field in PERIOD_FIELDS and score >= WITHIN else ""


def event_factor(heading: str) -> float:
    """Weigh a date: above 1 for the order's, below for later steps, and 0 if not of a sale."""
    parts = set(heading_words(heading))
    return next((factor for known, factor in _EVENTS.items() if parts & set(known.split())), 1)


def names_party(heading: str) -> bool:
    """Whether a heading names a party, like "Ship to", which may hold names, numbers or towns."""
    parts = set(heading_words(heading)) - {"party", "location"}
    return (
        side_of(heading) is Side.DESTINATION
        and parts <= qualifiers.SIDE_WORDS
        and not parts <= {"ship", "shipping", "delivery"}
    )


def _field(heading: str) -> tuple[str, int]:
    """What a heading gives, whichever side it is on."""
    if side_of(heading) is Side.UNSTATED:
        return recognise(heading)
    return recognise(" ".join(p for p in heading_words(heading) if p not in qualifiers.SIDE_WORDS))


def _label_weight(heading: str, role: str) -> float:
    parts = set(heading_words(heading))
    if qualifiers.counts_rows(heading) or qualifiers.numbers_documents(heading):
        return 0
    if names_party(heading):
        return WITHIN_WEAK if role == "name" else 0
    field, score = _field(heading)
    if field != role or (parts & qualifiers.GOODS and not parts & qualifiers.STORES):
        return 0
    if parts & qualifiers.BYSTANDERS:
        return score / 4
    if role == "id" and parts & qualifiers.STORES:
        return EXACT + 10 if parts <= qualifiers.STORES | qualifiers.NUMBERS else EXACT_WEAK
    return score
