"""The headings that people and their tools give to columns, in the main business languages."""

import re
from functools import cache, lru_cache

from engine.importing.headings.demand_words import demand_score, deviation_score
from engine.importing.headings.fields import OWN_FIELDS
from engine.importing.headings.splitting import heading_words
from engine.places.names import words
from engine.scenario.schema import RETAILER_COLUMNS

# How well a heading fits: wholly or in part, and with a clear word or a weak one.
EXACT, EXACT_WEAK, WITHIN, WITHIN_WEAK, INSIDE_A_WORD = 100, 70, 60, 35, 30

# Each field's clear headings; then, after the bar, those that need less to overrule them.
# When a heading suits two fields equally, the earlier field wins.
_STORE_HEADINGS = {
    "cv": "cv, coefficient of variation, variationskoeffizient, coefficient de variation, "
    "coeficiente de variacion |",
    "lat": "lat, latitude, latitud, latitudine, breitengrad, geografische breite, breedtegraad, "
    "szerokosc geograficzna, breddgrad, breddegrad, leveysaste, enlem, широта, 緯度, 纬度, 위도, "
    "lattitude, geolat | breite, breedte, szerokosc, sirka",
    "lon": (
        "lon, lng, longitude, longitud, longitudine, langengrad, laengengrad, geografische "
        "lange, lengtegraad, dlugosc geograficzna, langdgrad, laengdegrad, lengdegrad, "
        "pituusaste, boylam, долгота, 経度, 经度, 經度, 경도, longtitude, geolon | long, lange, "
        "laenge, lengte, dlugosc, delka"
    ),
    "x": "x, x coordinate, xcoord, coord x, easting, rechtswert |",
    "y": "y, y coordinate, ycoord, coord y, northing, hochwert |",
    "coordinates": "coordinates, coords, geom, latlon, latlng, latlong, lonlat, gps, koordinaten, "
    "coordonnees, "
    "coordenadas, coordinaten, wspolrzedne, координаты, 座標, 坐标, 좌표, wkt, geometry | "
    "position, point, geo, coordinate",
    "postcode": "zip, zipcode, zip code, postcode, post code, postal code, postalcode, plz, "
    "postleitzahl, code postal, codigo postal, kod pocztowy, postnummer, индекс, 郵便番号, 邮编, "
    "우편번호 | postal, cp, cap, cep",
    "country": "country, pays, pais, paese, nazione, kraj, ulke, страна, 国家, 국가 "
    "| land, nation, cty, ctry, cntry, 国",
    "region": "state, region, province, bundesland, provincia, regione, regiao, estado, provincie, "
    "wojewodztwo, kanton, canton, prefecture, область, регион, 都道府県, 省份 "
    "| st, prov, county, uf, 省, 州, 시도",
    "city": (
        "city, town, municipality, stadt, ville, commune, ciudad, municipio, poblacion, citta, "
        "comune, cidade, plaats, woonplaats, miasto, miejscowosc, mesto, kaupunki, sehir, город, "
        "市区町村, 都市, 城市, 도시 | ort, stad, localidad, localite, localita, locality, "
        "suburb, place, 市"
    ),
    "address": "address, addr, adresse, anschrift, direccion, indirizzo, endereco, adres, адрес, "
    "住所, 地址, 주소 | street",
    "role": "role, rolle, is supplier | type, kind, typ, art, tipo, soort, category, supplier",
    "id": "id, storenum, store number, store no, filialnr, filialnummer, kundennummer, kundennr "
    "| no, nr, num, nbr, number, code, nummer, numero, codigo, codice, kod, index, "
    "key, код, 番号, 编号",
    "name": (
        "name, store name, customer name, retailer name, shop name, site name, location name, "
        "branch name, filialname, kundenname, nom, nombre, nome, naam, nazwa, nazev, namn, navn, "
        "nimi, название, наименование, 名前, 名称, 店名, 店舗名, 이름, 매장명 | store, retailer, "
        "customer, shop, outlet, branch, site, location, client, account, dealer, facility, "
        "label, title, filiale, kunde, markt, standort, handler, bezeichnung, magasin, enseigne, "
        "boutique, tienda, cliente, sucursal, rotulo, negozio, punto vendita, loja, winkel, "
        "filiaal, klant, sklep, prodejna, butik, magaza, магазин, клиент, 店舗, 门店, 매장"
    ),
}
_HISTORY_HEADINGS = {
    "date": "date, period, datum, periode, fecha, periodo, okres, дата, период, 日付, 日期, 年月, "
    "날짜 | data, time",
    "day": "day, tag, jour, dia, giorno, dag, weekday |",
    "week": (
        "week, woche, kalenderwoche, semaine, semana, settimana, tydzien, vecka, неделя | wk, "
        "kw, 週, 周"
    ),
    "month": "month, monat, mois, mes, mese, maand, miesiac, месяц | 月",
    "quarter": "quarter, quartal, trimestre, kwartaal | qtr",
    "year": "year, jahr, annee, ano, anno, jaar, rok, год | yr, fy, 年",
    "season": "season, saison, temporada, stagione, seizoen, sezon |",
    "id": _STORE_HEADINGS["id"],
    "name": _STORE_HEADINGS["name"],
}
_TOTALS = frozenset(
    words(
        "total totals totaal totale totales totalt totaux subtotal sum summe gesamt gesamtsumme "
        "gesamtergebnis insgesamt zwischensumme somme suma soma summa razem celkem toplam итого "
        "всего 合計 合计 总计 小計 합계 all average avg mean mittelwert durchschnitt moyenne "
        "promedio ergebnis teilergebnis zwischenergebnis"
    )
)
_SUPPLIERS = frozenset(
    words(
        "supplier vendor plant factory source origin manufacturer lieferant werk fabrik hersteller "
        "fournisseur usine proveedor fabrica fornitore fornecedor leverancier dostawca поставщик"
    )
)
# An override changes the economics, so only a heading that is declared for it will do.
_OWN_HEADINGS = {
    heading.strip().lower(): key
    for key in OWN_FIELDS
    for heading in (key, RETAILER_COLUMNS[key].label, *RETAILER_COLUMNS[key].words.split(","))
    if heading
}


@lru_cache(maxsize=4096)
def recognise(heading: str, history: bool = False) -> tuple[str, int]:
    """The field that a heading suggests and how strongly, or ("", 0)."""
    if heading.lower() in _OWN_HEADINGS:
        return _OWN_HEADINGS[heading.lower()], EXACT
    parts = list(heading_words(heading))
    if not 0 < len(parts) <= 12:
        return "", 0
    whole = "".join(parts)
    phrases = {"".join(parts[a : a + size]) for a in range(len(parts)) for size in (1, 2, 3)}
    scores = {"units" if history else "mean": demand_score(parts, heading)}
    for field, (clear, weak) in _vocabulary(history).items():
        long = (word for word in clear if len(word) >= (4 if word < "\u3000" else 2))
        inside = any(word in part for word in long for part in parts)
        tests = (whole in clear, whole in weak, phrases & clear, phrases & weak, inside)
        strengths = (EXACT, EXACT_WEAK, WITHIN, WITHIN_WEAK, INSIDE_A_WORD)
        scores[field] = next(
            (score for test, score in zip(tests, strengths, strict=True) if test), 0
        )
    if not history:
        if scores["lat"] >= WITHIN and scores["lon"] >= WITHIN_WEAK:
            return "coordinates", EXACT
        if scores["cv"] >= WITHIN:
            return "cv", scores["cv"]
        if deviation := deviation_score(parts):
            return "cv" if "%" in heading else "sd", deviation
        if angle_part(heading):
            return "", 0
    best = max(scores, key=scores.__getitem__)
    return (best, scores[best]) if scores[best] else ("", 0)


def angle_part(heading: str) -> bool:
    """Whether a column holds the minutes or seconds of the angle in the column before it."""
    parts = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))
    named = any(part.startswith(("lat", "lon")) for part in parts[:1])
    last = parts[-1] if parts else ""
    abbreviated = last in ("m", "min", "sec") or (last == "s" and "(" not in heading)
    return last in ("minutes", "seconds") or (named and abbreviated)


def is_total(text: str) -> bool:
    """Whether a label is that of a total row, such as "Total", "North subtotal" or SAP's "*"."""
    if set(text) == {"*"}:
        return True
    parts = words(text[:80])
    return 0 < len(parts) <= 4 and (parts[0] in _TOTALS or parts[-1] in _TOTALS)


def is_supplier(text: str) -> bool:
    """Whether a text names a supplier, as "Main plant" does and "Factory outlet" does not."""
    return bool(_SUPPLIERS & set(words(re.split("[(:]", text[:60])[0])[-1:]))


@cache
def _vocabulary(history: bool) -> dict[str, list[frozenset[str]]]:
    return {
        field: [
            frozenset("".join(words(term)) for term in half.split(",")) - {""}
            for half in terms.split("|")
        ]
        for field, terms in (_HISTORY_HEADINGS if history else _STORE_HEADINGS).items()
    }
