"""Headings for demand and its deviation. These are strict, because a wrong guess looks right.

"Sales" is demand and so is "Annual sales", but "Sales floor" is not: a vague word counts only
if every other word of the heading is harmless.
"""

import re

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
        "units unit quantity qty qte pieces pcs cases cartons pallets menge stuck stuckzahl stk "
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
        "de du la le des del della di da anual annuel annuelle annua mensual semanal kg t tons st"
    )
)
_NOT_DEMAND = frozenset(
    words(
        "price cost tax area rank growth margin date variance min max lead returned returns "
        "accuracy days revenue eur usd gbp chf preis prix precio prezzo kosten"
    )
)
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
    if re.search("[$€£¥%]", heading) or _NOT_DEMAND & set(parts):
        return 0
    if len(parts) == 1 and parts[0] in _DEMAND:
        return 100
    for known, score in _SCORES:
        if known & set(parts) and _harmless(parts):
            return score
    if _DEMAND & set(parts):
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


def deviation_score(parts: list[str]) -> int:
    rest, found = re.subn(rf"\b({_DEVIATION.pattern})\b", " ", " ".join(parts))
    if not found or not _harmless(rest.split()):
        return 0
    return 70 if rest.strip() else 100


def is_in_thousands(heading: str) -> bool:
    return bool({"000", "000s", "thousands", "k", "tsd"} & set(words(heading)))


def _harmless(parts: list[str]) -> bool:
    return all(part in _KNOWN or part.isdigit() for part in parts)
