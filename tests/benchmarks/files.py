"""Import, export and simulation, each against the bare library that it rests on."""

import csv
import io
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter
from python_calamine import CalamineWorkbook

import engine
from engine.analysis.simulation import simulate
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from engine.workbook.report import write_report
from tests.benchmarks.measure import medians, peak_megabytes, show
from tests.support import new_scenario, scattered


def bare_workbook(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def importing(folder):
    stores = scattered(100_000, geographic=True).to_dict()["retailers"]
    rows = [
        list(stores[0]),
        *([store["name"], *(round(store[key], 4) for key in list(store)[1:])] for store in stores),
    ]
    bare_workbook(folder / "stores.xlsx", rows)
    with (folder / "stores.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    bare = {
        "csv": lambda path: list(csv.reader(io.StringIO(path.read_text()))),
        "xlsx": lambda path: CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(),
    }
    for kind, read in bare.items():
        path = folder / f"stores.{kind}"
        ours, floor = medians(
            lambda path=path: new_scenario(read_stores(Source.open(path), Choices())),
            partial(read, path),
            repeats=3,
        )
        show(
            f"Import 100,000 rows of {kind}",
            f"{ours:.2f} s; the bare read takes {floor:.2f} s",
            f"{3 * floor + 1:.2f} s",
        )


def write_order_lines(path, count):
    """Two years of orders for 200 products, from 2,000 customers at as many places."""
    random = np.random.default_rng(0)
    stores = scattered(2_000, geographic=True).retailers.points.round(4).tolist()
    days = (np.datetime64("2023-01-01") + np.sort(random.integers(731, size=count))).astype(str)
    draws = (random.integers(size, size=count).tolist() for size in (2_000, 200, 20, 50))
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            (
                "Order No",
                "Order Date",
                "Customer",
                "Lon",
                "Lat",
                "SKU",
                "Quantity",
                "Sales",
                "Status",
            )
        )
        for line, (day, store, sku, units, luck) in enumerate(zip(days, *draws, strict=True)):
            writer.writerow(
                (
                    *(f"SO-{line // 3}", day, f"Customer {store}", *stores[store], f"K{sku}"),
                    *(units + 1, f"{(units + 1) * (sku + 0.99):.2f}"),
                    "Shipped" if luck else "Cancelled",
                )
            )


def importing_order_lines(folder):
    def bare(path):
        with path.open(newline="") as file:
            for _ in csv.reader(file):
                pass

    def ours(path):
        assert len(new_scenario(read_stores(Source.open(path), Choices())).retailers) == 2_000

    small, large = folder / "small.csv", folder / "large.csv"
    write_order_lines(small, 100_000)
    write_order_lines(large, 1_000_000)
    tenth, whole, floor = medians(
        partial(ours, small), partial(ours, large), partial(bare, large), repeats=3
    )
    show(
        "Import 1,000,000 order lines; csv.reader, keeping nothing",
        f"{whole:.2f} s; {floor:.2f} s; {whole / floor:.2f} times",
        "5 times",
    )
    show("  against 100,000 lines", f"{tenth:.2f} s; {whole / tenth:.2f} times", "12 times")
    words = ["import", str(large), "-o", str(folder / "orders.depotwise")]
    show(
        "  peak memory", f"{peak_megabytes(f'import main; main.main({words})'):.0f} MB", "1,000 MB"
    )


def exporting(folder):
    result, path = engine.solve(scattered(10_000, geographic=True)), folder / "report.xlsx"
    write_report(result, path)
    book = CalamineWorkbook.from_path(path)
    cells = sum(
        sheet.height * sheet.width for sheet in map(book.get_sheet_by_name, book.sheet_names)
    )
    numbers = np.random.default_rng(0).random((10_000, cells // 10_000)).tolist()
    ours, floor = medians(
        partial(write_report, result, path),
        partial(bare_workbook, folder / "bare.xlsx", numbers),
        repeats=3,
    )
    show(
        f"Export 10,000 retailers; XlsxWriter with {cells:,} plain numbers",
        f"{ours:.2f} s; {floor:.2f} s; {ours / floor:.2f} times",
        "2 times",
    )


def simulating():
    def draw():
        random, block = np.random.default_rng(0), np.empty((4, 10_000))
        for _ in range(2_500):
            random.standard_normal(out=block)

    result = engine.solve(scattered(10_000).with_values({"demand.correlation": 0.3}))
    ours, floor = medians(partial(simulate, result, 10_000), draw, repeats=3)
    show(
        "Simulate 10,000 seasons of 10,000; the draws alone",
        f"{ours:.2f} s; {floor:.2f} s; {ours / floor:.2f} times",
        "2 times",
    )
    code = (
        "from engine.analysis.simulation import simulate; "
        "simulate(engine.solve(scattered(10_000)), 10_000)"
    )
    show("  peak memory", f"{peak_megabytes(code):.0f} MB", "500 MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        importing(Path(scratch))
        importing_order_lines(Path(scratch))
        exporting(Path(scratch))
    simulating()
