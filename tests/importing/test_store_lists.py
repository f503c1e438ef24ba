"""An ordinary file reads like a clean one; an ambiguous one asks; nothing is misread silently."""

import contextlib
import datetime
import io
import json
import random
import zipfile

import openpyxl
import pytest
import xlsxwriter

import engine
from engine.importing.cells.angles import parse_pair
from engine.importing.cells.values import Ambiguous, parse_number
from engine.importing.headings.vocabulary import recognise
from engine.importing.sheets import xlsx_scan
from engine.workbook.template import write_template
from tests.importing.reading import CLEAN, HEADINGS, open_document, read, said, stores, workbook
from tests.support import new_scenario, outside

BODY = 'Besançon,47.24,6.02,1200.5,20\n007,45.76,4.84,100,0\n"Nîmes, Sud",43.84,4.36,90,15.25\n'
TIDY = "name,lat,lon,mean,sd\n" + BODY
FRENCH = (
    "Magasin;Latitude;Longitude;Demande;Écart-type\nBesançon;47,24;6,02;1\xa0200,5;20\n"
    "007;45,76;4,84;100;0\nNîmes, Sud;43,84;4,36;90;15,25\n"
)
ORDINARY = {
    "tidy": TIDY,
    "byte-order mark": TIDY.encode("utf-8-sig"),
    "utf-16": TIDY.encode("utf-16"),
    "utf-16 unmarked": TIDY.encode("utf-16-le"),
    "old Mac lines": TIDY.replace("\n", "\r"),
    "French Excel": FRENCH.replace("\n", "\r\n").encode("cp1252"),
    "sep line": "sep=|\n" + FRENCH.replace(";", "|"),
    "tabs": FRENCH.replace(";", "\t"),
    "no header": FRENCH.split("\n", 1)[1],
    "unknown coordinate headings": "Kauppa,Pohjoinen,Itä,Kysyntä,Keskihajonta\n" + BODY,
    "spaces": "name lat lon mean sd\n" + BODY.replace(",", "  ").replace("Nîmes  ", "Nîmes,"),
    "pandas": ",0,1,2,3\n" + BODY,
    "titles": "Store list\nCountry:,France\n\n" + TIDY,
    "units row": "name,lat,lon,mean,sd\n,deg,deg,units,units\n" + BODY,
    "total and footer": TIDY + ",,,,\nTotal,,,1390.5,\nSource: sales office\n",
    "total of every column": TIDY + "Total,136.84,15.22,1390.5,35.25\n",
    "two blocks": TIDY.replace("007", "\n" * 200 + "name,lat,lon,mean,sd\n007"),
    "thousands": TIDY.replace("1200.5", '"1,200.5"'),
    "protected zeros": TIDY.replace("007", '="007"'),
    "long headers": (
        "Customer_ID,CustomerName,Latitude (y),lng,Expected demand (units),Std dev of "
        "demand,Sales rep\n"
    )
    + "".join(f"{n},{line},Sam\n" for n, line in enumerate(BODY.splitlines())),
    "ods": open_document([HEADINGS, *CLEAN]),
    "xlsx": workbook(Stores=[HEADINGS, *CLEAN]),
    "xlsx text numbers": workbook(Stores=[line.split(";") for line in FRENCH.splitlines()]),
    "xlsx offset": workbook(Stores=[["Plan"], [], *((None, *row) for row in (HEADINGS, *CLEAN))]),
    "xlsx second sheet": workbook(
        Notes=[["Read me"], ["Made in May"]], Empty=[], Stores=[HEADINGS, *CLEAN]
    ),
    "xlsx two-row header": workbook(
        Stores=[("Name", "Position", None, "Demand", "Deviation"), (None, "Lat", "Lon"), *CLEAN]
    ),
    "xlsx bold last cell": workbook(
        lambda s: setattr(s["A1048576"], "font", openpyxl.styles.Font(bold=True)),
        Stores=[HEADINGS, *CLEAN],
    ),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_file_reads_like_a_clean_one(name):
    assert stores(read(ORDINARY[name])) == CLEAN


def test_what_was_skipped_is_said():
    words = said(read("Store list\n" + ORDINARY["total and footer"]))
    assert "title row 1" in words and "row 7 as totals" in words and "row 8 as notes" in words


def test_a_shop_called_total_is_a_store():
    assert len(stores(read(TIDY + "Total,44.84,-0.58,5,1\n"))) == 4


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Köln|Málaga|São Paulo|Århus"),
        ("cp1250", "Łódź|Poznań|Białystok|Gdańsk"),
        ("cp1250", "Plzeň|České Budějovice|Přerov"),
        ("cp1254", "Eskişehir|Muğla|İzmir|Şanlıurfa"),
        ("cp1251", "Москва|Казань|Пермь"),
        ("cp1253", "Αθήνα|Πάτρα|Λάρισα"),
        ("mac_roman", "Köln|Düsseldorf|Orléans"),
        ("cp850", "Köln|Düsseldorf|Münster"),
        ("cp932", "東京店|おおさか|札幌"),
        ("gbk", "北京店|上海店|广州|深圳|郑州|重庆"),
        ("cp949", "서울점|부산점|대구"),
    ],
)
def test_a_legacy_code_page_is_recognised_and_named(encoding, names):
    text = "name,x,y,mean,sd\n" + "".join(f"{name},1,2,3,1\n" for name in names.split("|"))
    draft = read(text.encode(encoding))
    assert "|".join(row[0] for row in stores(draft)) == names and encoding in said(draft)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234", 1234),
        ("1'234.5", 1234.5),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("−5", -5),
        ("(5)", -5),
        ("5-", -5),
        ("1,5E+03", 1500),
        (".5", 0.5),
        ("$1,200.00", 1200),
        ("１２", 12),
    ],
)
def test_number_spellings(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text",
    [
        "1.2.3",
        "12 34",
        "1,2,3",
        "1_000",
        "nan",
        "inf",
        "1e999",
        "5%",
        "",
        "--1",
        "1,234.5.6",
        "10-20",
    ],
)
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError) as caught:
        parse_number(text, ".")
    assert not isinstance(caught.value, Ambiguous)


def test_1_200_follows_the_files_other_numbers_or_is_asked_about():
    heading = "name;lat;lon;mean;sd\n"
    assert stores(read(heading + "A;45,76;4,84;1.200;20\n"))[0][3] == 1200
    assert stores(read(heading + "A;45.76;4.84;1.200;20.5\n"))[0][3] == 1.2
    assert [q.topic for q in read(heading + "A;45.76;4.84;1.200;20\n").questions] == ["decimal"]
    assert stores(read(heading + "A;45.760;4.840;1.200;20\n", decimal=","))[0][1:4] == (
        45.76,
        4.84,
        1200,
    )


@pytest.mark.parametrize(
    "text",
    [
        "(48.85, -2.35)",
        "48.85 -2.35",
        "48,85; -2,35",
        "48,85 -2,35",
        "48,85,-2,35",
        "48.85N 2.35W",
        "2.35° W, 48.85° N",
        "N 48.85 W 2.35",
        "48°51'00\"N 2°21'00\"W",
        "48°51′N, 2°21′O",
        "N48 51.0 W2 21.0",
        "POINT (-2.35 48.85)",
    ],
)
def test_a_place_in_one_cell(text):
    assert parse_pair(text) == pytest.approx((-2.35, 48.85))


@pytest.mark.parametrize(
    ("heading", "cell", "lon"),
    [
        ("Längengrad", "9°30' O", 9.5),
        ("Longitud", "3°30' O", -3.5),
        ("Longitude (W)", "3.5", -3.5),
        ("lon", "-0°30'", -0.5),
    ],
)
def test_longitudes_with_letters(heading, cell, lon):
    assert stores(read(f"name;lat;{heading}\nA;40°15'N;{cell}\n", mean=1, cv=0))[0][1:3] == (
        40.25,
        lon,
    )


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("Quantity", "mean"),
        ("weight", "mean"),
        ("Sales price", ""),
        ("Store ID", "id"),
        ("Country code", "country"),
        ("STRCITY", "city"),
        ("Breitengrad", "lat"),
        ("Desviación típica", "sd"),
        ("SD %", "cv"),
        ("Lat/Long", "coordinates"),
        ("緯度", "lat"),
        ("Широта", "lat"),
        ("fixed cost", ""),
        ("fixed_cost", "fixed_cost"),
    ],
)
def test_headings(heading, field):
    assert recognise(heading)[0] == field


def test_every_bad_cell_is_named_at_once_and_can_be_skipped():
    text = TIDY + "A,457640,4.84,1,1\nB,45,4,-50,1\nC,45,4,lots,\nD, Ltd,45,4,1,1\n"
    draft = read(text)
    assert draft.retailers is None
    for words in (
        "B5 (row 5, 'lat'): must be at most 90, not 457640. It may have lost its decimal mark",
        "D6",
        "D7",
        "E7",
        "row 8: has more cells",
    ):
        assert words in said(draft)
    assert stores(read(text, skip_bad_rows=True)) == CLEAN


def test_formulas_without_values_errors_and_dates_are_named_and_never_filled_in():
    rows = [
        (*HEADINGS, "fixed_cost"),
        ("A", 45, 4, "=1+1", 1),
        ("B", 45, 4, 5, 1, "#N/A"),
        ("C", 45, 4, 5, datetime.date(2024, 5, 1)),
    ]
    words = said(read(workbook(S=rows), mean=100, cv=0.2))
    assert "D2 (row 2, 'mean'): is a formula with no saved value" in words
    assert (
        "F3 (row 3, 'fixed_cost'): holds the error #N/A" in words
        and "E4 (row 4, 'sd'): is a date" in words
    )


def test_a_librarys_placeholder_0_is_not_taken_for_a_result():
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([HEADINGS, ("A", 45, 4, "=50*2", 1)]):
            sheet.write_row(row, 0, cells)
    assert "no saved value" in said(read(buffer.getvalue()))


@pytest.mark.parametrize(
    ("rows", "repair"),
    [
        ([(-87.63, 41.88)], "swap"),
        (
            [(41.88, 87.63), (40.71, 74.01), (34.05, 118.24), (29.76, 95.37), (47.61, 122.33)],
            "flip-lon",
        ),
        (
            [
                (41.88, -87.63),
                (43.04, -87.91),
                (-86.16, 39.77),
                (38.63, -90.2),
                (42.33, 83.05),
                (41.5, -81.69),
                (39.96, -83.0),
                (39.1, -84.5),
            ],
            "outliers",
        ),
    ],
)
def test_swapped_and_flipped_coordinates_are_noticed_and_can_be_repaired(rows, repair):
    text = "lat,lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in rows)
    assert [note.answer for note in read(text, mean=1, cv=0).notes if note.topic == "repair"] == [
        repair
    ]
    mended = read(text, mean=1, cv=0, repair=repair)
    assert all(25 < lat < 50 and -125 < lon < -70 for _, lat, lon, *_ in stores(mended))
    assert "repair" not in [note.topic for note in mended.notes]


@pytest.mark.parametrize(
    "text",
    [
        "name,type,x,y,mean,sd\nMill,Plant,7,8,,\nA,Store,1,2,3,1\n",
        "name,x,y,mean,sd\nA,1,2,3,1\nSupplier,7,8,,\n",
    ],
)
def test_a_row_can_mark_the_supplier(text):
    draft = read(text)
    assert draft.supplier == (7, 8) and stores(draft) == [("A", 1, 2, 3, 1)]


@pytest.mark.parametrize(
    ("data", "flag"),
    [
        ("name,lat,lon\nA,45.7,4.8\n", "--mean X"),
        ("name,lat,lon,demand\nA,45.7,4.8,5\n", "--cv 0.2"),
        ("name,lat,lon,Demand 2024,Demand 2025,sd\nA,45.7,4.8,5,6,1\n", "--column mean=HEADER"),
        ("name,demand,sd\nAlpha Ltd,5,1\n", "--column lat=HEADER"),
        ("name\tx\ty\tmean\tsd\nA\t1\t2\t1,200\t1\n", "--decimal"),
        ("PLZ,demand,sd\n10115,5,1\n", "--country"),
        (workbook(North=[HEADINGS, *CLEAN], South=[HEADINGS, *CLEAN]), "--sheet NAME"),
        (TIDY + 'A,"45,4,1,1\nB,45,4,1,1\n', "line 5"),
        (workbook(S=[HEADINGS, *CLEAN])[:900], "damaged"),
        ("<html><table>", "web page"),
    ],
    ids=range(10),
)
def test_the_command_line_names_the_cause_and_the_flag(cli, tmp_path, data, flag):
    (tmp_path / "t").write_bytes(data.encode() if isinstance(data, str) else data)
    code, out, message = cli("import", tmp_path / "t", "-o", tmp_path / "out.depotwise")
    assert (code, out) == (2, "") and flag in message and not (tmp_path / "out.depotwise").exists()


def test_import_prints_a_scenario_with_stated_and_default_values(cli, tmp_path):
    (tmp_path / "t.csv").write_text("Shop,North,East,Need\nA,-33.9,151.2,50\nB,-37.8,145.0,70\n")
    words = [
        "import",
        tmp_path / "t.csv",
        "--cv",
        0.1,
        "--column",
        "mean=Need",
        "--set",
        "distance.unit=km",
    ]
    _, out, message = cli(*words)
    scenario = json.loads(out)
    assert scenario["retailers"][1] == {"name": "B", "lat": -37.8, "lon": 145, "mean": 70, "sd": 7}
    assert (
        scenario["supplier"]["lat"] == pytest.approx(-35.9, abs=0.1) and "stores' centre" in message
    )
    assert (scenario["service"]["level"], scenario["distance"]["unit"]) == (0.3, "km")
    assert json.loads(cli(*words, "--supplier", "-34.9,138.6")[1])["supplier"]["lat"] == -34.9


def test_workbooks_too_large_to_hold_are_refused(monkeypatch):
    with pytest.raises(engine.InputError, match="stray cells"):
        read(workbook(lambda sheet: sheet.cell(1_048_576, 16_384, 1), S=[HEADINGS, *CLEAN]))
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2_000_000)
    monkeypatch.setattr(xlsx_scan, "MAX_UNPACKED_BYTES", 1_000_000)
    with pytest.raises(engine.InputError, match="unpacks to more"):
        read(buffer.getvalue())


def test_the_template_imports_as_it_is(tmp_path):
    write_template(tmp_path / "t.xlsx")
    draft = read((tmp_path / "t.xlsx").read_bytes())
    assert [row[0] for row in stores(draft)] == ["North store", "Lake store"]
    assert draft.supplier == pytest.approx((-90.05, 35.15), abs=0.05)


PIECES = [
    *',;"\n\t.-°%#(',
    "\r",
    "\0",
    "é",
    "1e400",
    "9" * 30,
    "Total",
    "lat",
    "N",
    "Supplier",
    "",
    "²",
    "٣",
    "sep=",
    "x,y",
    "city",
    "Paris",
    "31/02/2020",
]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_mangled_files_end_in_a_result_or_a_clear_error(seed):
    chance = random.Random(seed)
    texts = [text for text in ORDINARY.values() if isinstance(text, str) and len(text) < 400]
    texts += [
        "name,city,zip,mean,cv\nA,Boston,02134,5,20%\nB,Paris,,6,0.1\n",
        "id,gps,demand,sd\n1,45.7 4.8,5,1\n",
    ]
    histories = [
        None,
        None,
        "store,date,units\n007,1/2/2020,5\n007,8/2/2020,7\nA,8/2/2020,3\n",
        "store,Jan,Feb,Mar\n007,1,2,4\nA,3,,5\n",
    ]

    def mangled(text):
        for _ in range(chance.randint(0, 6)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(PIECES) + text[at + chance.choice([0, 0, 1, 3, 12]) :]
        return text.encode(chance.choice(["utf-8", "utf-8", "cp1252"]), "replace")

    results = 0
    for _ in range(150):
        history = chance.choice(histories)
        with contextlib.suppress(engine.InputError):
            draft = read(
                mangled(chance.choice(texts)),
                history and mangled(history),
                skip_bad_rows=chance.random() < 0.7,
                cv=0.2,
            )
            assert draft.retailers is not None or draft.questions or draft.faults()
            results += len(new_scenario(draft).retailers) > 0
    assert results > 20


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("us_walmart_openings.csv", 2992, (36.34, -94.07)),
        ("de_globus.csv", 65, (50.99, 6.58)),
        ("world_ikea.csv", 207, (-37.93, 145.14)),
        ("us_chicago_grocery.csv", 506, (41.81, -87.62)),
        ("es_marine_fuel.xls", 131, (38.34, -0.48)),
        ("data49UFLP.xls", 49, (38.57, 121.47)),
    ],
)
def test_other_peoples_lists(name, count, first):
    draft = read(outside(name).read_bytes(), mean=100, cv=0.2, skip_bad_rows=True)
    assert len(stores(draft)) == count and stores(draft)[0][1:3] == pytest.approx(first, abs=0.006)
    assert len(draft.bad_rows) == (8 if name.startswith("es") else 0)
    assert [note.answer for note in draft.notes if note.topic == "repair"] == [
        "flip-lon"
    ] * name.startswith("data49")
    assert engine.solve(new_scenario(draft)).optimum.upper_bound is not None
