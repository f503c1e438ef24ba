"""Reducing headings and the names of towns to plain words, to look them up in our own lists.

The names that a planner gives to stores, sites and products are matched by `engine.names`.
"""

import re
import unicodedata

from engine.names import PLAIN_LETTERS

_LETTERS = PLAIN_LETTERS | str.maketrans("", "", "'’`.")
_ABBREVIATIONS = {"saint": "st", "sankt": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}
# Names of countries beyond those that came with the list of towns.
COUNTRY_ALIASES = {
    "US": ["United States of America", "America", "U.S.", "U.S.A.", "EE. UU."],
    "GB": ["UK", "Great Britain", "Britain", "England", "Scotland", "Wales", "Northern Ireland"],
    "NL": ["Holland", "Nederland", "Netherlands"],
    "CH": ["Schweiz", "Suisse", "Svizzera"],
    "BE": ["België"],
    "CZ": ["Czech Republic", "Czechia", "Česko", "Česká republika"],
    "PL": ["Polska"],
    "SE": ["Sverige"],
    "NO": ["Norge"],
    "DK": ["Danmark"],
    "FI": ["Suomi"],
    "HU": ["Magyarország"],
    "TR": ["Türkiye", "Turkey"],
    "KR": ["Korea", "Republic of Korea", "대한민국", "한국"],
    "AE": ["UAE"],
    "GR": ["Ελλάδα", "EL"],
    "IE": ["Éire"],
    "RU": ["Russian Federation"],
    "KP": ["Democratic People's Republic of Korea", "Dem. People's Rep. Korea", "DPR Korea"],
    "CD": ["DR Congo", "DRC", "Dem. Rep. Congo", "Congo-Kinshasa", "Democratic Republic of Congo"],
    "CG": ["Rep. Congo", "Congo-Brazzaville", "Republic of Congo"],
    "CN": ["Mainland China", "People's Republic of China", "PRC"],
    "HK": ["Hong Kong SAR"],
    "BN": ["Brunei Darussalam"],
    "KG": ["Kyrgyz Republic"],
    "LA": ["Lao PDR", "Lao People's Democratic Republic"],
    "MK": ["Macedonia"],
    "MM": ["Burma"],
    "SK": ["Slovak Republic"],
    "SY": ["Syrian Arab Republic"],
    "PS": ["State of Palestine", "West Bank and Gaza"],
    "TW": ["Republic of China"],
    "VA": ["Holy See"],
    "ZA": ["RSA"],
}


def words(text: str) -> list[str]:
    """Split a text into words in lower case, without accents or punctuation."""
    text = text.casefold()
    if not text.isascii():
        bare = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = unicodedata.normalize("NFC", "".join(bare))
    return re.findall(r"[^\W_]+", text.translate(_LETTERS))


def fold(name: str) -> str:
    """Return the key under which the gazetteer lists a name.

    >>> fold("St. Louis"), fold("SAINT-LOUIS")
    ('stlouis', 'stlouis')
    """
    return "".join(_ABBREVIATIONS.get(word, word) for word in words(name))
