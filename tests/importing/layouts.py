"""The layouts of well-known public sales files, filled with invented rows."""

import datetime
import itertools
from typing import NamedTuple

STORES = (
    ("Alder", "Denver", "CO", "80202", 39.75, -104.99, 10),
    ("Birch", "Boise", "ID", "83702", 43.63, -116.2, 20),
    ("Cedar", "Miami", "OK", "74354", 36.88, -94.87, 30),
)
WEEKS = 8


class Layout(NamedTuple):
    """`cells` has "heading=template" for each column, and `roles` "field=heading"."""

    cells: str
    kind: str
    roles: str

    @property
    def text(self):
        """Each store takes its units of two products, every Monday."""
        headings, templates = zip(*(cell.split("=") for cell in self.cells.split("|")), strict=True)
        lines = [",".join(headings)]
        rows = itertools.product(range(WEEKS), enumerate(STORES, 1), (1, 2))
        for row, (week, (number, store), item) in enumerate(rows):
            day = datetime.date(2024, 1, 1) + datetime.timedelta(weeks=week)
            values = dict(
                zip(("name", "town", "state", "zip", "lat", "lon", "units"), store, strict=True)
            )
            values |= {
                "row": row,
                "order": 5000 + row // 2,
                "store": number,
                "item": item,
                "day": day,
            }
            values |= {"later": day + datetime.timedelta(3 + row % 9), "money": 900.25 + 7 * row}
            lines.append(",".join(templates).format(**values))
        return "\n".join(lines)


PLACED = {
    "classic models": Layout(
        "ORDERNUMBER={order}|QUANTITYORDERED={units}|PRICEEACH=9.5|ORDERLINENUMBER={item}|"
        "SALES={money}|ORDERDATE={day:%m/%d/%Y} 0:00|STATUS=Shipped|QTR_ID=1|MONTH_ID={day.month}|"
        "YEAR_ID=2024|PRODUCTLINE=Cars|MSRP=12|PRODUCTCODE=S{item}|CUSTOMERNAME={name}|PHONE=555|"
        "ADDRESSLINE1={store} Elm Road|ADDRESSLINE2=|CITY={town}|STATE={state}|POSTALCODE={zip}|"
        "COUNTRY=USA|TERRITORY=NA|CONTACTLASTNAME=L{store}|CONTACTFIRSTNAME=F{store}",
        "orders",
        "name=CUSTOMERNAME|city=CITY|region=STATE|postcode=POSTALCODE|units=QUANTITYORDERED|"
        "period=ORDERDATE|status=STATUS|product_id=PRODUCTCODE|id=",
    ),
    "Northwind": Layout(
        "OrderID={order}|CustomerID=C{store}|EmployeeID={item}|RequiredDate={later}|"
        "ShippedDate={later}|OrderDate={day}|ShipVia=1|Freight={money}|City=Chicago|Region=IL|"
        "PostalCode=60601|ShipName={name}|ShipCity={town}|ShipRegion={state}|"
        "ShipPostalCode={zip}|ShipCountry=USA|ProductID={item}|UnitPrice=4|UnitsInStock=900|"
        "UnitsOnOrder=70|QuantityPerUnit=12|Quantity={units}",
        "orders",
        "name=ShipName|id=CustomerID|city=ShipCity|region=ShipRegion|postcode=ShipPostalCode|"
        "units=Quantity|period=OrderDate",
    ),
    "Iowa liquor": Layout(
        "Invoice/Item Number=INV{row}|Date={day:%m/%d/%Y}|Store Number={store}|Store Name={name}|"
        "Address={store} Elm Road|City={town}|Zip Code={zip}|Store Location=POINT ({lon} {lat})|"
        "County Number=7|County=Polk|Category=10|Category Name=Gin|Vendor Number=38|"
        "Vendor Name=Still|Item Number={item}|Pack=12|Bottle Volume (ml)=750|State Bottle Cost=4|"
        "State Bottle Retail=6|Bottles Sold={units}|Sale (Dollars)={money}|"
        "Volume Sold (Liters)=7.5|Volume Sold (Gallons)=1.98",
        "orders",
        "name=Store Name|id=Store Number|coordinates=Store Location|units=Bottles Sold|period=Date",
    ),
    "Adidas": Layout(
        "Retailer=Alder|Retailer ID=1185|Invoice Date={day:%m/%d/%Y}|Region=South|State={state}|"
        "City={town}|Product=P{item}|Price per Unit=$50|Units Sold={units}|Total Sales=${money}|"
        "Operating Profit=$3|Operating Margin=35%|Sales Method=Outlet",
        "long",
        "name=Retailer|city=City|region=State|units=Units Sold|period=Invoice Date",
    ),
    "supermarket": Layout(
        "Invoice ID=75-{row}|Branch={name}|City={town}|State={state}|Customer type=Member|"
        "Product line=P{item}|Unit price=7.5|Quantity={units}|Tax 5%=2.1|Total={money}|"
        "Time=13:0{item}|Date={day:%m/%d/%Y}|cogs=52.8|gross income=2.6|Rating=9.1",
        "orders",
        "name=Branch|city=City|units=Quantity|period=Date",
    ),
    "Olist, joined": Layout(
        "order_id=o{order}|order_item_id={item}|seller_id=s{item}|seller_zip_code_prefix=60601|"
        "seller_city=Chicago|seller_state=IL|customer_id=c{order}|order_status=delivered|"
        "shipping_limit_date={later}|order_approved_at={later} 11:00:00|"
        "order_purchase_timestamp={day} 10:00:00|order_delivered_customer_date={later}|"
        "customer_zip_code_prefix={zip}|customer_city={town}|customer_state={state}|price={money}|"
        "product_weight_g=500|product_photos_qty=4|quantity={units}",
        "orders",
        "city=customer_city|region=customer_state|postcode=customer_zip_code_prefix|"
        "units=quantity|period=order_purchase_timestamp|origin=seller_city",
    ),
    "German delivery lines": Layout(
        "Belegnummer={order}|Lieferdatum={later:%d.%m.%Y}|Bestelldatum={day:%d.%m.%Y}|"
        "Kunde={name}|Rechnungsort=Chicago|Lieferort={town}|Bundesland={state}|Umsatz={money}|"
        "Lagerbestand=900|Bestellmenge={units}",
        "orders",
        "name=Kunde|city=Lieferort|units=Bestellmenge|period=Bestelldatum",
    ),
    "freight lanes": Layout(
        "loadId=L{row}|pickupDate={day}|fromCity=Chicago|fromState=IL|fromLat=41.88|"
        "fromLng=-87.63|toCity={town}|toState={state}|weight=1200|pallets={units}",
        "orders",
        "city=toCity|region=toState|lat=|units=pallets|period=pickupDate|origin=fromCity",
    ),
}
UNPLACED = {
    "Online Retail": Layout(
        "InvoiceNo={order}|StockCode=8{item}A|Description=Lamp|Quantity={units}|"
        "InvoiceDate={day:%m/%d/%Y} 8:26|UnitPrice=2.55|CustomerID={store}|Country=USA",
        "orders",
        "id=CustomerID|units=Quantity|period=InvoiceDate|product_id=StockCode",
    ),
    "Rossmann": Layout(
        "Store={store}|DayOfWeek=1|Date={day}|Sales={units}|Customers=555|Open=1|Promo={item}|"
        "StateHoliday=0|SchoolHoliday=1",
        "orders",
        "name=Store|units=Sales|period=Date",
    ),
    "Favorita": Layout(
        "id={row}|date={day}|store_nbr={store}|family=F{item}|sales={units}|onpromotion=0",
        "long",
        "id=store_nbr|units=sales|period=date",
    ),
    "AdventureWorks": Layout(
        "StockDate={later}|OrderDate={day}|OrderNumber=SO{order}|ProductKey={item}|"
        "TerritoryKey={item}|CustomerKey={store}|OrderLineItem={item}|OrderQuantity={units}",
        "orders",
        "id=CustomerKey|units=OrderQuantity|period=OrderDate|product_id=ProductKey",
    ),
    "markdowns": Layout(
        "Store={store}|Dept={item}|Date={day}|Weekly_Sales={units}|Temperature=42.31|"
        "Fuel_Price=2.57|MarkDown1=5|MarkDown2=6|MarkDown3=7",
        "long",
        "name=Store|units=Weekly_Sales|period=Date|lat=",
    ),
}
DATACO = Layout(
    "Type=DEBIT|Days for shipping (real)=3|Sales per customer={money}|Delivery Status=Late|"
    "Category Name=Golf|Customer City=Chicago|Customer Country=USA|Customer Id={order}|"
    "Customer State=IL|Customer Street=1 Elm Road|Customer Zipcode=60601|Department Name=Fan|"
    "Latitude=41.88|Longitude=-87.63|Order City={town}|Order Country=USA|"
    "order date (DateOrders)={day:%m/%d/%Y} 22:56|Order Id={order}|Order Item Id={row}|"
    "Order Item Quantity={units}|Sales={money}|Order Region=West of USA|Order State={state}|"
    "Order Status=COMPLETE|Product Status=0|shipping date (DateOrders)={later:%m/%d/%Y} 22:56",
    "orders",
    "city=Order City|region=Order State|postcode=|lat=|units=Order Item Quantity|"
    "period=order date (DateOrders)|status=Order Status",
)
SCMS = Layout(
    "ID={row}|PO / SO #=SO-{order}|Country=USA|Shipment Mode=Air|"
    "PO Sent to Vendor Date=Date Not Captured|Scheduled Delivery Date={later:%d-%b-%y}|"
    "Delivered to Client Date={day:%d-%b-%y}|Vendor=Still|Unit of Measure (Per Pack)=30|"
    "Line Item Quantity={units}|Line Item Value={money}|Manufacturing Site=Chicago|"
    "Weight (Kilograms)=13",
    "orders",
    "country=Country|city=|name=|id=|units=Line Item Quantity|period=Delivered to Client Date",
)
