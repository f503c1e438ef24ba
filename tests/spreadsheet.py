"""Workbooks opened, edited and saved by LibreOffice, as a planner would in Excel."""

import functools
import io
import shutil
import subprocess
from xml.sax.saxutils import escape

import openpyxl
import pytest
from matplotlib.image import imsave

import engine
from engine.workbook import report
from engine.workbook.sheets import plans as plans_sheet
from engine.workbook.sheets import summary as summary_sheet

# Always recalculate, and spend nothing on recent files, threads or the heights of rows.
SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
<item oor:path="/org.openoffice.Office.Common/History">
<prop oor:name="PickListSize" oor:op="fuse"><value>0</value></prop></item>
<item oor:path="/org.openoffice.Office.Calc/Formula/Calculation">
<prop oor:name="UseThreadedCalculationForFormulaGroups" oor:op="fuse"><value>false</value></prop>
</item>
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="RecalcOptimalRowHeightMode" oor:op="fuse"><value>1</value></prop></item>
<item oor:path="/org.openoffice.Setup/Office">
<prop oor:name="ooSetupInstCompleted" oor:op="fuse"><value>true</value></prop></item></oor:items>"""
LIBRARY = 'xmlns:library="http://openoffice.org/2000/library"'
PROFILE = {
    "registrymodifications.xcu": SETTINGS,
    "basic/script.xlc": f"""<library:libraries {LIBRARY}>
<library:library library:name="Standard" library:link="false"/></library:libraries>""",
    "basic/Standard/script.xlb": f"""<library:library {LIBRARY} library:name="Standard">
<library:element library:name="Acts"/></library:library>""",
}
MODULE = """<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Acts"
 script:language="StarBasic">{}</script:module>"""
# The acts, in LibreOffice Basic. A place is written "Sheet.A1:B2", or is a cell's name.
ACTS = """
Dim book

Function At(place)
  If book.NamedRanges.hasByName(place) Then
    At = book.NamedRanges.getByName(place).ReferredCells
  Else
    At = book.Sheets.getCellRangesByName(place)(0)
  End If
End Function

Function Corner(place)
  Corner = At(place).getCellByPosition(0, 0)
End Function

Function Choice(key, value)
  Dim one As New com.sun.star.beans.PropertyValue
  one.Name = key : one.Value = value
  Choice = one
End Function

Sub OpenBook(url)
  book = StarDesktop.loadComponentFromURL(url, "_blank", 0, Array(Choice("Hidden", True)))
End Sub

Sub SaveBook(url)
  book.storeToURL(url, Array(Choice("FilterName", "Calc MS Excel 2007 XML")))
  book.close(True)
End Sub

Sub Enter(place, typed)
  Corner(place).Formula = typed
End Sub

Sub FillRight(place)
  At(place).fillAuto(com.sun.star.sheet.FillDirection.TO_RIGHT, 1)
End Sub

Sub CopyTo(source, target)
  At(target).Spreadsheet.copyRange(Corner(target).CellAddress, At(source).RangeAddress)
End Sub

Sub InsertRow(place)
  At(place).Rows.insertByIndex(0, 1)
End Sub

Sub DeleteRow(place)
  At(place).Rows.removeByIndex(0, 1)
End Sub

Sub SortDown(place, column)
  Dim fields(0) As New com.sun.star.table.TableSortField
  fields(0).Field = column : fields(0).IsAscending = False
  At(place).sort(Array(Choice("SortFields", fields()), Choice("ContainsHeader", False)))
End Sub

Sub ShowAbove(place, column, least)
  Dim fields(0) As New com.sun.star.sheet.TableFilterField
  fields(0).Field = column : fields(0).IsNumeric = True : fields(0).NumericValue = least
  fields(0).Operator = com.sun.star.sheet.FilterOperator.GREATER
  rule = At(place).createFilterDescriptor(True)
  rule.ContainsHeader = True
  rule.setFilterFields(fields())
  At(place).filter(rule)
End Sub
"""


def blank_map(patch):
    """Drawing the map is most of an export's time, and no figure depends on it."""
    dot = io.BytesIO()
    imsave(dot, [[0]], format="png")
    patch.setattr(summary_sheet, "map_figure", lambda *_: None)
    patch.setattr(summary_sheet, "picture", lambda _: dot.getvalue())


def live_sheets_only(patch):
    """Leave out the map, the charts and the sheets of fixed values, which hold no formula."""
    blank_map(patch)
    patch.setattr(plans_sheet, "add_live_gains", lambda *_: None)
    patch.setattr(report, "_write_searches", lambda *_: None)


@functools.cache
def sheet_rows(path, name):
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    rows = list(book[name].values)
    book.close()
    return rows


def summary(path):
    return sheet_rows(path, "Summary")


def plans(path):
    return sheet_rows(path, "Plans")


def red_line(path):
    """The line on page one that says what an edit has spoiled or outdated."""
    lines = [str(row[0]).strip() for row in summary(path)]
    return lines[lines.index("In figures") - 1]


def recalculated(folder, scenarios, edits):
    """Solves and reports each, and saves it again under out/. So too each (source, acts, name)."""
    (folder / "out").mkdir()
    results = {name: engine.solve(scenario) for name, scenario in scenarios.items()}
    with pytest.MonkeyPatch.context() as patch:
        live_sheets_only(patch)
        for name, result in results.items():
            report.write_report(result, folder / f"{name}.xlsx")
    jobs = [(name, [], name) for name in scenarios] + edits
    edit_in_libreoffice(
        folder, [(folder / f"{a}.xlsx", acts, folder / "out" / f"{b}.xlsx") for a, acts, b in jobs]
    )
    return results


def edit_in_libreoffice(folder, jobs):
    """Each job is a workbook, lines of Basic that call `ACTS`, and where to save the outcome."""
    program = shutil.which("soffice")
    if program is None:
        pytest.skip("LibreOffice is not installed, so the formulas cannot be recalculated")
    lines = [
        line
        for source, acts, target in jobs
        for line in (f'OpenBook "{source.as_uri()}"', *acts, f'SaveBook "{target.as_uri()}"')
    ]
    # After an error, a workbook left open would keep LibreOffice running.
    ending = ["Exit Sub", "Failed:", "book.close(True)", "End Sub"]
    main = "\n".join(["Sub Main", "On Error GoTo Failed", *lines, *ending])
    files = PROFILE | {"basic/Standard/Acts.xba": MODULE.format(escape(ACTS + main))}
    for name, text in files.items():
        path = folder / "profile" / "user" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    subprocess.run(
        [program, profile, "--headless", "macro:///Standard.Acts.Main"],
        check=True,
        capture_output=True,
        timeout=170,
    )
    unsaved = [target.name for _, _, target in jobs if not target.exists()]
    assert not unsaved, f"LibreOffice stopped at {unsaved[0]}"


def assert_agree_to_the_cent(exported, recalculation):
    ours, theirs = (
        openpyxl.load_workbook(path, data_only=True) for path in (exported, recalculation)
    )
    for sheet in ours:
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            fresh = theirs[sheet.title][cell.coordinate]
            assert fresh.data_type != "e", cell
            if type(cell.value) in (int, float):
                assert fresh.value == pytest.approx(cell.value, abs=0.005), cell
