"""Shortcuts for the import tests."""

import io
import zipfile

import openpyxl

from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from engine.scenario.tables.retailers import LABELS

CLEAN = [
    ("Besançon", 47.24, 6.02, 1200.5, 20.0),
    ("007", 45.76, 4.84, 100.0, 0.0),
    ("Nîmes, Sud", 43.84, 4.36, 90.0, 15.25),
]
LIST = "id,name,x,y\n01,North,0,0\n02,South,5,5\n"
HEADINGS = ("name", "lat", "lon", "mean", "sd")


def source(data):
    return Source("stores", data.encode() if isinstance(data, str) else data)


def read(data, history=None, **choices):
    return read_stores(source(data), Choices(**choices), history and source(history))


def stores(draft):
    assert draft.retailers is not None, (draft.questions, draft.faults())
    return [
        tuple(value for key, value in row.items() if key not in LABELS)
        for row in draft.retailers.to_rows(draft.geographic)
    ]


def demand(draft):
    return [figure for row in stores(draft) for figure in row[3:]]


def said(draft):
    return " ".join(
        [*(remark.text for remark in draft.notes + draft.questions), *map(str, draft.faults())]
    )


def open_document(rows):
    def cell(value):
        kind = (
            'value-type="string"'
            if isinstance(value, str)
            else f'value-type="float" office:value="{value}"'
        )
        return f"<table:table-cell office:{kind}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Stores">{body}</table:table>')
    return buffer.getvalue()


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    if change:
        change(book.worksheets[0])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
