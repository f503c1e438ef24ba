"""Headings for demand and its deviation. These are strict, because a wrong guess looks right.

"Sales" is demand and so is "Annual sales", but "Sales floor" is not: a vague word counts only
if every other word of the heading is harmless.
"""

import itertools
import re

from engine.importing.headings.splitting import heading_words
from engine.places.names import words

_DEMAND = frozenset(
    words(
        "demand forecast nachfrage bedarf absatz prognose demande prevision demanda domanda "
        "previsione procura previsao vraag popyt poptavka efterfragan kysynta talep kereslet "
        "спрос прогноз 需要 需求 수요"
    )
)
_UNITS = frozenset(
    words(
        "units unit quantity qty qte pieces pcs cases cartons pallets bottles boxes menge stuck "
        "stuckzahl stk "
        "einheiten quantite unites cantidad unidades uds piezas quantita pezzi quantidade qtd "
        "aantal stuks ilosc sztuk szt antal miktar adet adedi количество штук 数量 销量 販売数 "
        "수량 판매량"
    )
)
_AVERAGES = frozenset(
    words(
        "mean mu μ average avg expected mittelwert durchschnitt moyenne media promedio gemiddelde "
        "srednia ortalama среднее 平均 평균"
    )
)
# These may be money or kilograms, so they come last.
_SALES = frozenset(
    words(
        "sales sold volume weight umsatz verkauf gewicht ventes ventas vendite vendas afzet "
        "verkoop sprzedaz satis forsaljning salg myynti продажи 売上 销售"
    )
)
_HARMLESS = frozenset(
    words(
        "of per in the a annual yearly year weekly week monthly month daily season seasonal total "
        "net last planned estimated est store customer order ordered shipped k 000 thousands fy "
        "error verkaufte verkauft pro jahr der saison vendidas vendidos vendues venduti vendute "
        "de du la le des del della di da anual annuel annuelle annua mensual semanal kg t tons st "
        "invoiced delivered billed line item product bestell auftrags liefer"
    )
)
_NOT_DEMAND = frozenset(
    words(
        "price cost tax area rank growth margin date variance min max lead returned returns "
        "accuracy days revenue eur usd gbp chf preis prix precio prezzo kosten dollars profit"
    )
)
# These rule a quantity out, but not a heading that says demand.
_NOT_SOLD = frozenset(
    words(
        "discount freight stock inventory hand bestand lager reorder cancelled canceled rain temp "
        "temperature"
    )
)
_COUNTS = frozenset(words("quantity qty qte menge quantite cantidad quantita quantidade aantal"))
_FORECASTS = frozenset(
    words("forecast planned plan budget target prognose prevision previsione previsao прогноз")
)
_MONEY = frozenset(
    words("sales umsatz ventes ventas vendite vendas verkoop sprzedaz продажи 売上 销售")
)
_TAKINGS = frozenset(words("revenue turnover amount dollars erlos betrag montant importe omzet"))
_WEIGHTS = frozenset(words("weight gewicht"))
# Depotwise and its paper call demand so.
_OWN_WORDS = frozenset(words("mean mu μ"))
_CURRENCIES = frozenset(words("eur usd gbp chf"))
_PACKS = frozenset(words("unit case pack box carton pallet"))
_ORDERED = frozenset(words("order ordered bestell auftrags"))
_DEVIATION = re.compile(
    r"(standard|std|st) ?dev(iation)?|dev std|ecart type|(standard)? ?(abweichung|afwijking)"
    r"|(desviacion|desv|deviazione|desvio|scarto|odchylenie)( (standard|estandar|tipica|tipo|padrao"
    r"|standardowe))?|standaard(afwijking|deviatie)|standard(avvikelse|afvigelse|avvik)"
    r"|(smerodatna )?odchylka|(standart )?sapma|(стандартное )?отклонение|sd|std|stdv|sigma|σ"
    r"|deviation|stabw|streuung|keskihajonta|ско|spread|uncertainty|標準偏差|标准差|標準差|표준편차"
)
_KNOWN = _DEMAND | _UNITS | _AVERAGES | _SALES | _HARMLESS
# From the clearest heading to the least clear. All are above a heading that merely holds a word.
_SCORES = ((_DEMAND, 70), (_UNITS, 68), (_AVERAGES, 66), (_SALES, 64))


def demand_score(parts: list[str], heading: str) -> int:
    if is_other_figure(heading):
        return 0
    if len(parts) == 1 and parts[0] in _DEMAND:
        return 100
    for known, score in _SCORES:
        if known & set(parts) and _harmless(parts):
            return score
    if _DEMAND & set(parts) or _COUNTS & set(parts):
        return 50
    # Compounds, as in German and in scripts without spaces.
    stems = [
        word
        for word in _DEMAND | _UNITS
        if len(word) > (5 if word < "\u3000" else 1) or word == "menge"
    ]
    compound = any(
        part.endswith(stem) or part.startswith(stem)
        for part in parts[-1:]
        for stem in stems
        if part != stem
    )
    return 40 if compound else 0


def amount_weight(heading: str, sold: bool) -> float:
    """Rank a heading. Units beat what may be money, and for units `sold` a forecast is last."""
    ordered = list(heading_words(heading))
    parts, score = set(ordered), demand_score(ordered, heading)
    if deviation_score(ordered):
        return 0
    if not score:
        takings = parts & (_TAKINGS | _MONEY) and _harmless(list(parts - _TAKINGS - _CURRENCIES))
        return 15 if sold and takings else 0
    if sold and parts & _FORECASTS:
        return 10
    if score <= 50:  # among words that we do not know
        return 55 if parts & _COUNTS or ordered[-1].endswith("menge") else score - 10
    weight = {100: 100, 70: 90, 68: 75, 66: 65, 64: 50}[score]
    if sold and parts & _UNITS:
        return weight + 8 * bool(parts & _ORDERED) + 8 * bool(parts & _COUNTS)
    return weight - 5 if sold and parts & _MONEY else weight


def is_plain_amount(heading: str) -> bool:
    """Whether a heading leaves no doubt, so that text under it is a fault of the cells."""
    parts = heading_words(heading)
    return len(parts) == 1 and parts[0] in _DEMAND | {"mean"}


def is_other_figure(heading: str) -> bool:
    """Whether a heading is of a price, a stock level, the weather, or a unit's weight or size."""
    parts = heading_words(heading)
    pairs = itertools.pairwise(parts)
    of_one = {"unit", "item", "product"} & set(parts) and {"weight", "volume"} & set(parts)
    per_pack = any(a in _UNITS and b == "per" for a, b in pairs) and parts[-1] in _PACKS
    unsold = (of_one or per_pack or _NOT_SOLD & set(parts)) and not _DEMAND & set(parts)
    return bool(re.search("[$€£¥%]", heading) or _NOT_DEMAND & set(parts) or unsold)


def may_be_money(heading: str) -> bool:
    parts = set(heading_words(heading))
    return bool(parts & (_MONEY | _TAKINGS | _CURRENCIES)) and not parts & (_UNITS | _DEMAND)


def only_hints(heading: str) -> bool:
    """Whether a heading, such as "Weight" or "Average", does not say what it is a figure of."""
    parts = set(heading_words(heading)) - _HARMLESS
    return bool(parts) and parts <= (_AVERAGES | _WEIGHTS) - _OWN_WORDS


def is_forecast(heading: str) -> bool:
    return bool(_FORECASTS & set(heading_words(heading)))


def counts_units(heading: str) -> bool:
    """Whether a heading counts units, as "Pallets" does and "Average units" does not."""
    parts = set(heading_words(heading))
    return bool(parts & _UNITS) and not parts & (_DEMAND | _AVERAGES)


def deviation_score(parts: list[str]) -> int:
    rest, found = re.subn(rf"\b({_DEVIATION.pattern})\b", " ", " ".join(parts))
    if not found or not _harmless(rest.split()):
        return 0
    return 70 if rest.strip() else 100


def is_in_thousands(heading: str) -> bool:
    return bool({"000", "000s", "thousands", "k", "tsd"} & set(words(heading)))


def _harmless(parts: list[str]) -> bool:
    return all(part in _KNOWN or part.isdigit() for part in parts)
