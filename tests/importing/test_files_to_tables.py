"""From a file's bytes to the table in it."""

import csv
import datetime
import io
import random
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from engine.errors import Cancelled, InputError
from engine.importing.choices import Choices
from engine.importing.sheets import delimited, splitting
from engine.importing.sheets.source import Source
from engine.importing.sheets.xls_scan import Records
from engine.importing.tables.finding import find_table
from engine.monitor import Monitor
from tests.importing.reading import open_document, source, workbook

ROWS = [("Store", "Lat", "Lon", "Demand"), ("A", 53, -1, 10), ("B", 51, -2, 20), ("C", 52, 1, 30)]
OLD_EXCEL = b"\xd0\xcf\x11\xe0" + bytes(600)


def table_of(data, **choices):
    opened = source(data)
    return find_table(opened.sheet(opened.sheet_names[0], Choices(**choices)), None)


def rewritten(data, old, new):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as book,
        zipfile.ZipFile(copy := io.BytesIO(), "w") as out,
    ):
        assert any(old in book.read(part) for part in book.namelist())
        for part in book.namelist():
            out.writestr(part, book.read(part).replace(old, new))
    return copy.getvalue()


def test_cells_are_those_that_the_csv_module_finds(monkeypatch):
    monkeypatch.setattr(splitting, "_BYTES_AT_ONCE", 9)
    monkeypatch.setattr(splitting, "_ROWS_AT_ONCE", 2)
    draw = random.Random(1)
    plain = ["", "a", " b ", "é서", '"c,d"', '""', '"e""f"', '""""', "g" * 140]
    for _ in range(400):
        cells = plain + draw.choice([[], [], ['"h\ni"'], ['j"k', ' "l,m"']])
        lines = [",".join(draw.choices(cells, k=draw.randint(1, 4))) for _ in range(6)]
        text = draw.choice(["\n", "\r\n", "\r"]).join(["x", *lines]) + draw.choice(["", "\n"])
        reader = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
        expected = [row or [""] for row in reader]
        sheet = source(text).sheet("", Choices(separator=","))
        assert list(sheet.rows) == expected, text
        table = find_table(sheet, 0)
        filled = [row for row in expected if "".join(row).strip('" ')]
        for index, column in enumerate(table.columns):
            assert list(column) == column[:] == [(row + [""] * 4)[index] for row in filled], text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_letter_may_straddle_two_pieces_of_a_file(monkeypatch, encoding):
    monkeypatch.setattr(delimited, "_BYTES_AT_ONCE", 31)
    table = table_of(("Store,Demand\n" + "Besançon,1\n" * 40).encode(encoding))
    assert table.texts(0) == ["Besançon"] * 40


def test_part_of_a_table_is_coded_and_read_by_itself():
    table = table_of('Store;Units\nB;1,5\n"A";x\n\nA ;2\nC;\nB;x\n')
    assert table.coded(0).labels == ["B", "A", "C"]
    part = table.only([3, 2, 1, 0])
    labels, codes = part.coded(0)
    assert (labels, codes.tolist(), part.numbers) == (["C", "A", "B"], [0, 1, 1, 2], [6, 5, 3, 2])
    units = part.read(1, None)
    assert units.values[[1, 3]].tolist() == [2, 1.5]
    assert units.bad == {2: "'x' is not a number"} and units.blank.tolist() == [1, 0, 0, 0]


@pytest.mark.parametrize("between", ["", "B,51,-2,20,none\n", "B,51,-2,20\n"])
def test_two_unrelated_quotes_do_not_swallow_rows(between):
    text = f'Store,Lat,Lon,Demand,Note\nA,53,-1,10,"rear door\n{between}C,52,1,30,ramp 12"\n'
    with pytest.raises(InputError, match="line 2"):
        table_of(text)


def test_an_address_of_several_lines_is_one_cell():
    address = "Unit 4, 12, High St\nLeeds, UK"
    assert table_of(f'Store,Lat,Lon,Demand,Address\nA,53,-1,10,"{address}"\n').row(0)[4] == address


def test_a_printed_list_loses_its_rules_and_page_titles():
    title, rule = "20.03.2024   Dynamic List Display   1\n", "-" * 30 + "\n"
    table = table_of(
        f"{title}{rule}|Name|City|Quantity|\n|----|----|---|\n|A |Hamburg| 1.200,000|\n"
        f"{rule}{title}{rule}|B |Leipzig|   300,000|\n{rule}"
    )
    assert table.texts(1) == ["A", "B"]
    assert table.read(3, None).values.tolist() == [1200, 300]


def test_hidden_rows_are_a_doubt_and_can_be_left_out():
    data = workbook(lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), Stores=ROWS)
    table = table_of(data)
    (note,) = table.notes
    assert len(table) == 3 and "row 3" in note.text
    assert note.doubt and note.topic == "skip_hidden_rows"
    table = table_of(data, skip_hidden_rows=True)
    assert table.texts(0) == ["A", "C"] and not table.notes[0].doubt


def test_an_impossible_stated_range_is_ignored():
    data = rewritten(workbook(Stores=ROWS), b'ref="A1:D4"', b'ref="A0:D4"')
    assert table_of(data).read(3, None).values.tolist() == [10, 20, 30]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("start", ["MIME-Version: 1.0\n\n--b\n", "", "<!DOCTYPE html>\n"])
def test_a_web_page_is_called_one(start, encoding):
    with pytest.raises(InputError, match=r"is a web page, not .* xlsx"):
        source(f"{start}<html><table><tr><td>1,2</td></tr></table></html>".encode(encoding))


@pytest.mark.parametrize(
    "data",
    [
        OLD_EXCEL + "EncryptedPackage".encode("utf-16-le"),
        OLD_EXCEL + b"\x09\x08\x10\0\0\x06\x05\0" + bytes(12) + b"\x2f\0\x36\0",
        rewritten(
            open_document(ROWS),
            b"<manifest/>",
            b"<manifest:file-entry><manifest:encryption-data/></manifest:file-entry>",
        ),
    ],
    ids=["xlsx", "xls", "ods"],
)
def test_a_password_is_not_called_damage(data):
    with pytest.raises(InputError, match="password"):
        source(data)


def test_threads_may_share_a_workbook():
    opened = source(workbook(Stores=ROWS * 500))
    with ThreadPoolExecutor(4) as pool:
        sheets = list(pool.map(lambda _: opened.sheet("Stores", Choices()), range(4)))
    assert len(sheets[0].rows) == 2000 and all(sheet is sheets[0] for sheet in sheets)


def test_dates_of_a_workbook_are_iso_text():
    days = [
        datetime.date(2024, 2, 1),
        datetime.datetime(2024, 2, 1),
        datetime.datetime(2024, 2, 1, 9, 5),
    ]
    table = table_of(workbook(Sales=[("Store", "Date", "Units"), *(("A", d, 1) for d in days)]))
    assert table.coded(1).labels == ["2024-02-01", "2024-02-01 09:05:00"]


@pytest.mark.parametrize("line", ["A,1\n", '"A\nB",1\n'])
def test_opening_reports_progress_and_can_be_cancelled(tmp_path, monkeypatch, line):
    monkeypatch.setattr(splitting, "_BYTES_AT_ONCE", 2000)
    path = tmp_path / "orders.csv"
    path.write_text("Store,Units\n" + line * 5000)
    shares = []
    with pytest.raises(Cancelled):
        Source.open(path, Monitor(shares.append, lambda: any(share > 0.3 for share in shares)))
    assert 0.3 < shares[-1] < 1


@pytest.mark.parametrize("ending", ["\n", "\r"])
def test_too_many_rows_are_refused_with_the_limit(monkeypatch, ending):
    monkeypatch.setattr(splitting, "MAX_ROWS", 1000)
    with pytest.raises(InputError, match="limit of 1,000 rows"):
        table_of(f"A,1{ending}" * 1001)


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_hidden_rows_of_other_formats_are_found_on_their_own_sheets(suffix):
    """LibreOffice saved both files."""
    opened = Source.open(Path(__file__).parents[1] / "data" / f"hidden-rows.{suffix}")
    hidden = {name: opened.sheet(name, Choices()).hidden_rows for name in opened.sheet_names}
    assert hidden == {"Notes": [2], "Stores": [3]}


def test_a_damaged_xls_is_refused_or_read_but_never_fails_over_its_hidden_rows():
    whole = (Path(__file__).parents[1] / "data" / "hidden-rows.xls").read_bytes()
    cut_short = [whole[:size] for size in range(8, len(whole), 256)]
    # The header and the directory at the end say where everything else is.
    places = [*range(24, 80), *range(len(whole) - 1024, len(whole), 4)]
    for data in cut_short + [whole[:at] + b"\x7f" + whole[at + 1 :] for at in places]:
        assert Records(data).scan(1).hidden_rows in ([], [3])
    with pytest.raises(InputError, match="is damaged"):
        source(whole[:2000])


def test_true_is_not_the_number_one():
    table = table_of(workbook(Stores=[("Store", "Demand"), ("A", 1), ("B", True), ("C", 1)]))
    assert table.texts(1) == ["1", "True", "1"]


def test_merged_cells_count_for_each_of_their_rows_but_an_amount_counts_once():
    def merge(sheet):
        for cells in ("A2:A3", "B2:B3", "D2:D3", "A5:C5"):
            sheet.merge_cells(cells)

    rows = [("Store", "Lat", "Week", "Units"), ("A", 53, 1, 10), (None, None, 2), ("B", 51, 1, 5)]
    table = table_of(workbook(merge, Sales=[*rows, ("Total", None, None, 15)]))
    assert [table.row(1), table.row(3)] == [["A", "53", "2", ""], ["Total", "", "", "15"]]


@pytest.mark.parametrize("periods", [(2022, 2023), (11.2023, 12.2023, 1.2024), range(1, 7)])
def test_a_row_of_periods_that_are_numbers_is_the_headings(periods):
    rows = [("Konto", *periods), *((name, *(7 for _ in periods)) for name in "ABC")]
    assert table_of(workbook(Sales=rows)).header_row == 1


def test_headings_that_repeat_take_the_band_above_them():
    table = table_of(",2023,,2024\nStore,Jan,Feb,Jan\nA,1,2,3\nB,4,5,6\n")
    assert table.headings == ["Store", "2023 Jan", "2023 Feb", "2024 Jan"]


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_error_cells_are_named_in_every_format(suffix):
    """LibreOffice saved both files, with =1/0 and =NA() among the units."""
    table = table_of((Path(__file__).parents[1] / "data" / f"errors.{suffix}").read_bytes())
    assert table.read(3, None).bad == {0: "holds the error #DIV/0!", 2: "holds the error #N/A"}


def test_an_old_xls_with_no_code_page_obeys_the_encoding_or_has_it_guessed():
    data = (Path(__file__).parents[1] / "data" / "imports" / "no_code_page.xls").read_bytes()
    assert table_of(data).headings[1] == table_of(data, encoding="cp1251").headings[1] == "Город"
    assert table_of(data, encoding="cp1252").headings[1] == "Город".encode("cp1251").decode(
        "cp1252"
    )


@pytest.mark.parametrize(
    ("text", "encoding"), [("城市,数量\n北京,5\n", "gbk"), ("도시,수량\n서울,5\n", "cp949")]
)
def test_known_words_tell_encodings_apart(text, encoding):
    table = table_of(text.encode(encoding))
    assert table.headings == text.split()[0].split(",")
    assert not any(note.doubt for note in table.notes)


def test_an_encoding_that_could_be_another_is_a_doubt():
    (note,) = table_of("Store,Units\n百货,5\n".encode("gbk")).notes
    assert note.doubt and note.answer == "gbk" and "百货" in note.text


def test_the_numbers_that_pandas_gives_columns_are_no_row_once_no_headings_is_confirmed():
    sheet = source("0,1,2,3\nA,5,6,7\nB,8,9,10\n").sheet("", Choices())
    assert find_table(sheet, None).numbers == find_table(sheet, 0).numbers == [2, 3]
