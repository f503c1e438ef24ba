"""The headings and cells that speak of warehouses, and of who serves a store."""

import re

from engine.importing.headings.fields import SITE_FIGURES, bare_heading, keys_by_heading
from engine.importing.headings.splitting import heading_words

_WAREHOUSE = re.compile(
    r"\b(?:(?:distribution|fulfill?ment) cent(?:re|er)|warehouse|whse?|wh|depot|[rnc]?dc|hub"
    r"|(?:zentral)?lager|entrep[oô]t|almac[eé]n|magazzino|magazijn)s?\b",
    re.IGNORECASE,
)
_NOW = {"current", "currently", "today", "todays", "present", "existing"}
_SERVING = {"served", "serving", "serviced", "servicing", "assigned", "home", "primary"}
_SENDING = {"supplied", "supplying", "shipped", "ship", "ships", "delivered", "sourced"}
_FILLERS = {"from", "by", "to", "s", "name", "id", "code", "no", "number"}
_SOURCES = {"source", "origin", "from"}
_SITE_FIGURES = keys_by_heading(SITE_FIGURES)
# These may stand in the heading of a site's figure without changing what it is.
YEARLY = frozenset(["year", "yearly", "annual", "annum", "yr"])
_FIGURE_FILLERS = {"site", "facility", "units", "pcs", "max", "maximum", "per", "in", "season"}
# These in the heading of a capacity speak of room, rather than of what passes through.
STORAGE = frozenset(["pallets", "paletten", "palettes", "m2", "m3", "sq", "sqm", "sqft", "cbm"])
# The words for yes and no in a cell, as `engine.places.names.words` spells them.
YES = frozenset(
    ["yes", "y", "x", "true", "1", "ja", "j", "wahr", "oui", "vrai", "si", "sim", "tak", "да", "是"]
)
NO = frozenset(
    ["no", "n", "false", "0", "nein", "falsch", "non", "faux", "nao", "nee", "nie", "нет", "否"]
)


def speaks_of_warehouse(text: str) -> bool:
    return bool(_WAREHOUSE.search(text))


def without_warehouse(text: str) -> str:
    """Take the word for a warehouse out of a name, which leaves "Dallas" of "Dallas DC"."""
    return _WAREHOUSE.sub("", text).strip(" -_,:()")


def is_warehouse_role(text: str) -> bool:
    return text.casefold() == "site" or (speaks_of_warehouse(text) and not without_warehouse(text))


def source_field(heading: str) -> str:
    """Say whether a heading gives "today", "locked" or an "origin" that may be the supplier."""
    plain = " ".join(heading_words(heading[:80])).replace("to day", "today")
    all_parts = set(_WAREHOUSE.sub("", plain).split())
    parts = all_parts - _FILLERS - _SOURCES
    if parts and parts <= {"locked", "lock", "site"} and parts != {"site"}:
        return "locked"
    if not parts <= _NOW | _SERVING | _SENDING:
        return ""
    if speaks_of_warehouse(plain):
        return "today"
    if not all_parts & {*_SOURCES, "by"}:
        return ""
    return "today" if parts & (_NOW | {"served"}) else "origin"


def site_figure(heading: str) -> str:
    """Return the key of a site that a heading gives, or "". A unit in brackets is ignored."""
    plain = " ".join(heading_words(re.sub(r"[(\[].*", "", heading[:80])))
    parts = [word for word in plain.split() if word not in _FIGURE_FILLERS | YEARLY]
    shorter = without_warehouse(" ".join(parts))
    return _SITE_FIGURES.get(bare_heading(heading)) or _SITE_FIGURES.get(bare_heading(shorter), "")
