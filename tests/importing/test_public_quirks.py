"""Invented rows with the quirks of public sales files, through the command."""

import datetime
import json
from typing import NamedTuple

import pytest

from tests.importing.reading import demand, read, workbook

MONDAYS = [datetime.date(2024, 1, 1) + datetime.timedelta(weeks=week) for week in range(4)]
SHOPS = "Store,Lat,Lon\n1,53.8,-1.55\n2,51.45,-2.59"
TOWNS = "Store,Lat,Lon\nAlbany,42.65,-73.76\nBoise,43.6,-116.2"


class Outcome(NamedTuple):
    code: int
    means: list[float]
    said: str


@pytest.fixture
def imported(cli, tmp_path):
    """The lines are read alone, or as the history of the list `stores`."""

    def run(lines, *flags, stores=None):
        source, listed, target = (tmp_path / name for name in ("in.csv", "list.csv", "out.json"))
        source.write_text("\n".join(lines), encoding="utf-8")
        listed.write_text(stores or "", encoding="utf-8")
        files = [listed, "--history", source] if stores else [source]
        code, _, said = cli("import", *files, "-o", target, *flags)
        rows = [] if code else json.loads(target.read_text(encoding="utf-8"))["retailers"]
        return Outcome(code, sorted(row["mean"] for row in rows), said)

    return run


def test_marketplace_orders_with_two_statuses_and_postcodes_as_decimals(imported):
    lines = [
        "index,Order ID,Date,Status,Fulfilment,Sales Channel ,ship-service-level,SKU,Size,"
        "Courier Status,Qty,currency,Amount,ship-city,ship-state,ship-postal-code,ship-country,"
        "promotion-ids,B2B,Unnamed: 22"
    ]
    orders = (
        ("Shipped", "Shipped", 2, "MUMBAI,MAHARASHTRA,400053.0"),
        ("Shipped - Delivered to Buyer", "Shipped", 1, "Mumbai.,Maharashtra,400053.0"),
        ("Cancelled", "Unshipped", 9, "MUMBAI,MAHARASHTRA,400053.0"),
        ("Cancelled", "Cancelled", 0, "CHENNAI,TAMIL NADU,600041.0"),
        ("Shipped - Returned to Seller", "Shipped", 7, "CHENNAI,TAMIL NADU,600041.0"),
        ("Shipped", "Shipped", 5, "Chennai,TAMIL NADU,600041.0"),
    )
    for day in MONDAYS:
        for status, courier, units, place in orders:
            row = len(lines) - 1
            lines.append(
                f"{row},405-77-{row},{day:%m-%d-%y},{status},Merchant,Web,Standard,K-{row},XL,"
                f'{courier},{units},INR,{400 + row}.5,{place},IN,"A,B",False,'
            )
    assert imported(lines).means == [2 + 1, 5]


def test_french_till_lines_with_returns_and_dates_in_two_spellings(imported):
    lines = ["vente_id,date_vente,magasin_id,code_produit,client_id,canal,quantite,prix_facture"]
    for day in MONDAYS:
        sales = ((day, 1, 3), (f"{day:%d/%m/%Y}", 1, 2), (day, 1, -1), (day, 2, 7))
        for date, shop, units in sales:
            row = len(lines)
            lines.append(f"{row},{date},{shop},P1{row % 3},{1000 + row},En ligne,{units},59.99")
    assert imported(lines, stores=SHOPS).means == [3 + 2 - 1, 7]


def test_till_lines_with_one_sale_a_day_are_orders_by_their_numbers(imported):
    lines = ["vente_id,date_vente,magasin_id,quantite"]
    lines += [f"{row},{day},{1 + row % 2},{8 + 4 * (row % 2)}" for row, day in enumerate(MONDAYS)]
    found = imported(lines, stores=SHOPS)
    assert found.means == [2 * 8 / 4, 2 * 12 / 4] and "no row for many" not in found.said


def test_transactions_with_an_amount_and_no_units_are_doubted(imported):
    lines = ["transaction_id,client_id,product_id,date,amount,category"]
    lines += [f"{row},{1 + row % 2},P00{row},{day},150,Home" for row, day in enumerate(MONDAYS)]
    found = imported(lines, stores=SHOPS)
    assert found.means == [75, 75]
    assert any("warning" in line and "'amount'" in line for line in found.said.splitlines())


@pytest.mark.parametrize("scaled_first", [False, True])
def test_weeks_from_zero_beside_their_extremes_and_a_scaled_copy(imported, scaled_first):
    weeks = ["W0,W1,W2,W3", "4,8,6,2", "10,30,20,20"]
    scaled = [",".join(f"Normalized {n}" for n in range(4)), "0.33,1,0.67,0", "0,1,0.5,0.5"]
    first, last = (scaled, weeks) if scaled_first else (weeks, scaled)
    rows = zip(["Code", "1", "2"], first, ["MIN,MAX", "2,8", "10,30"], last, strict=True)
    assert imported(map(",".join, rows), stores=SHOPS).means == [20 / 4, 80 / 4]


def test_invoices_with_grouped_thousands_and_an_id_that_chains_share(imported):
    lines = [
        "Retailer,Retailer ID,Invoice Date,Region,State,City,Product,Price per Unit,Units Sold,"
        "Total Sales,Operating Profit,Operating Margin,Sales Method,"
    ]
    sales = (("Alder", "Idaho,Boise", '"1,200"'), ("Birch", "Colorado,Denver", "850"))
    for week, day in enumerate(MONDAYS):
        name, place, units = sales[week % 2]
        lines.append(
            f'{name},1185,{day},West,{place},Shoes,$50.00 ,{units},"$60,000 ","$3,000 ",5%,Outlet,'
        )
    assert imported(lines).means == [2 * 850 / 4, 2 * 1200 / 4]


def test_deliveries_to_countries_with_words_among_the_dates_and_weights(imported):
    lines = [
        "ID,Project Code,PO / SO #,ASN/DN #,Country,PO Sent to Vendor Date,Scheduled Delivery Date,"
        "Delivered to Client Date,Delivery Recorded Date,Vendor,Unit of Measure (Per Pack),"
        "Line Item Quantity,Line Item Value,Pack Price,Manufacturing Site,Weight (Kilograms)"
    ]
    for row, day in enumerate(MONDAYS):
        country, units = (("Haiti", 40), ("Zambia", 100))[row % 2]
        sent = "11/13/23" if row else "Date Not Captured"
        dates = ",".join([f"{day:%d-%b-%y}"] * 3)
        lines.append(
            f"{3 * row + 1},10-T{row},SO-{row},ASN-{row},{country},{sent},{dates},Still,30,{units},"
            f'551.5,29,"Goa, India",See ASN-1'
        )
    assert imported(lines).means == [2 * 40 / 4, 2 * 100 / 4]
    countries = "Name,Lat,Lon\nHaiti,18.5,-72.3\nZambia,-15.4,28.3"
    flags = "--column", "history_name=Country"
    flags += "--column", "history_period=Delivered to Client Date"
    assert imported(lines, *flags, stores=countries).means == [2 * 40 / 4, 2 * 100 / 4]


def test_shipments_in_and_out_between_unplaced_sites_are_asked_about(imported):
    lines = ["Shipment_ID,Origin,Destination,Volume_m³"]
    lines += [f"Inbound_{n},Supplier_ID{n},Warehouse,19.0" for n in (1, 2)]
    lines += [f"Outbound_{n},Warehouse,Customer_ID{n % 2},70.0" for n in (1, 2, 3)]
    assert imported(lines, "--cv", 0.2).code == 2


def test_sales_that_name_no_store_are_not_matched_by_their_units(imported):
    lines = ["Date,Sales", *(f"{day:%d/%m/%Y},{units}" for day in MONDAYS for units in (1, 2, -1))]
    assert imported(lines, stores=SHOPS).code == 2


def test_order_heads_with_freight_and_no_quantity_are_asked_about(imported):
    lines = [
        "orderID,customerID,employeeID,orderDate,requiredDate,shippedDate,shipVia,freight,"
        "shipName,shipAddress,shipCity,shipRegion,shipPostalCode,shipCountry"
    ]
    places = ("Alder,1 Rue Haute,Reims,NULL,51100,France", "Birch,2 Weg,Bern,NULL,3012,Switzerland")
    for day in MONDAYS:
        for buyer in (0, 1, 1):
            lines.append(
                f"{10000 + len(lines)},B{buyer},5,{day} 00:00:00.000,2024-03-01 00:00:00.000,NULL,"
                f"3,{len(lines)}.38,{places[buyer]}"
            )
    assert imported(lines).code == 2
    assert imported(lines, "--column", "units=#rows").means == [1, 2]


def test_weekly_volumes_of_two_types_with_item_numbers_for_headings(imported):
    lines = [
        ",Date,AveragePrice,Total Volume,4046,4225,4770,Total Bags,Small Bags,type,year,region"
    ]
    for kind, share in (("conventional", 10), ("organic", 1)):
        for town, size in (("Albany", 10.5), ("Boise", 20.5)):
            lines += [
                f"{row},{day},1.33,{size * share},1.5,2.5,3.5,3,2,{kind},2024,{town}"
                for row, day in enumerate(reversed(MONDAYS))
            ]
    assert imported(lines, stores=TOWNS).means == [11 * 10.5, 11 * 20.5]


def test_monthly_sales_with_missing_figures_and_dates_as_fractions_of_a_year(imported):
    lines = ['"","city","year","month","sales","volume","median","listings","inventory","date"']
    for town, sales in (("Albany", (70, 90, 80, 80, 80)), ("Boise", ("NA", "NA", "NA", 10, 30))):
        for month, units in enumerate(sales):
            money = "NA" if units == "NA" else units * 71400
            lines.append(
                f'"{len(lines)}","{town}",2000,{month + 1},{units},{money},71400,701,6.3,'
                f"{2000 + month / 12}"
            )
    assert "warning: 'volume' was taken as demand, but" in imported(lines, stores=TOWNS).said
    found = imported(lines, "--column", "history_units=sales", stores=TOWNS)
    assert found.means == [40 / 2, 400 / 5]


@pytest.mark.parametrize("mark", ["NA", "N/A", "NULL", "#N/A"])
def test_a_missing_figure_is_a_gap_in_a_history_but_a_bad_cell_in_orders(imported, mark):
    rows = ["1,1,10", f"1,2,{mark}", "1,3,14", "2,1,20", "2,2,20", "2,3,20"]
    found = imported(["Store,Week,Units", *rows], stores=SHOPS)
    assert found.means == [12, 20] and "with no quantity" in found.said
    assert imported(["Store,Week,Units", *rows], "--kind", "orders", stores=SHOPS).code == 2


def test_a_period_or_a_column_of_units_may_be_mostly_missing(imported):
    stores = SHOPS + "\n3,52,-1"
    wide = ["Store,W1,W2,W3", "1,NA,10,20", "2,NA,20,40", "3,90,30,30"]
    assert imported(wide, stores=stores).means == [15, 30, 50]
    long = [f"{s},{w},{'NA' if w < 4 else s * w},7" for s in (1, 2) for w in range(1, 6)]
    assert imported(["Store,Week,Units,Staff", *long], stores=SHOPS).means == [4.5, 9]


@pytest.mark.parametrize(
    ("heading", "means"),
    [
        ("Date", [10, 20]),
        ("Week ending", [10, 20]),
        ("Order Date", [5, 10]),
        ("Invoice Date", [5, 10]),
        ("Ship Date", [5, 10]),
        ("Bestelldatum", [5, 10]),
    ],
)
def test_a_half_full_history_has_gaps_unless_it_shows_orders(imported, heading, means):
    rows = [f"{1 + row % 2},{day},{10 + 10 * (row % 2)}" for row, day in enumerate(MONDAYS)]
    found = imported([f"Store,{heading},Units", *rows], stores=SHOPS)
    assert found.means == means
    assert ("warning: The history has 4 gaps" in found.said) == (means == [10, 20])


def test_one_repeated_row_does_not_silence_the_doubt_about_zeros(imported):
    rows = [f"{1 + week % 2},{week},10" for week in (*range(1, 11), 10)]
    assert "warning: Stores have no row" in imported(["Store,Week,Units", *rows], stores=SHOPS).said


def test_a_lookup_that_found_nothing_is_a_gap_in_a_workbook():
    rows = [(store, week, 10 * store) for store in (1, 2) for week in (1, 2)]
    draft = read(SHOPS, workbook(Sales=[("Store", "Week", "Units"), *rows, (1, 3, "#N/A")]))
    assert demand(draft) == [10, 0, 20, 0]
    assert draft.tally.left_out == {"with no quantity": (1, 0)}
