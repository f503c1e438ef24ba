"""The Method sheet: what the report's terms mean."""

from engine.scenario.scenario import Scenario
from engine.workbook.layout.book import Book
from engine.workbook.sheets.yearly_method import yearly_terms

_TERMS = {
    "The question": (
        "One supplier, one product, one season. Should each retailer hold its own stock, or "
        "should a warehouse hold it for them?"
    ),
    "Shape of demand": (
        "Normal (bell-shaped), unless the inputs say gamma (lumpy, and never negative). A "
        "warehouse's demand is given the same shape, which for the gamma is an approximation."
    ),
    "Ship direct": (
        "Each retailer orders once, before the season, and the supplier ships straight to it."
    ),
    "New warehouse": (
        "One order goes to a warehouse, which delivers to each retailer what it sells. The site "
        "and the order are chosen together, and no other site and order earn more."
    ),
    "At a retailer": "The same, with a retailer's premises as the warehouse. The best retailer is "
    "not always the one nearest to the best site.",
    "Network": "Several warehouses, each pooling its own retailers, perhaps with some shipped "
    "direct. At listed sites it is proved optimal, or has a gap, as Summary says. At sites that "
    "may be anywhere, it is the best that the search found.",
    "Gap": "The most that another network under the same rules could earn more, as a share of the "
    "costs that a plan can change: freight, handling, opening, leftovers and running out. It is "
    "rounded up, and holds for the inputs at the time of export.",
    "Expected profit": (
        "The average over all the seasons that could happen. Sales count all demand; each unit "
        "that the stock does not cover then costs the rush delivery, or the lost sale."
    ),
    "Pooling": "Good and bad seasons at different retailers partly cancel in one stock, so less is "
    "left over and less is missing. The gain shrinks as demand correlation rises. In the chart it "
    "is the change in sales, leftovers, stock bought and running out together.",
    "Order": "The quantity whose chance of covering demand is the critical ratio, or the least "
    "order if that is more. The least order is what the service level demands.",
    "Critical ratio": "(cost of a missing unit − unit cost − freight per unit) ÷ "
    "(cost of a missing unit − leftover value).",
    "Fill rate": "The share of demand that the stock is expected to cover.",
    "Chance of running out": (
        "The chance that demand exceeds the order, averaged over the retailers' sources of stock."
    ),
    "A retailer's profit": (
        "Its part of the whole chain's profit, before the supplier's fixed cost. A warehouse's "
        "result is shared out by expected demand. Its order is its expected deliveries."
    ),
    "Live and fixed": (
        "Plans, Retailers and Warehouses are formulas over the yellow cells. Sites, a "
        "network's assignment, a Q-search order, the words, the maps and all other sheets are "
        "fixed values from the time of export."
    ),
    "Editing": (
        "Sort, filter and total the tables as you like: only the rows that Retailers marks as "
        "counted enter the figures. If an edit spoils them, they are struck through and a red line "
        "on Summary says why."
    ),
    "Reopening": (
        "Depotwise opens this workbook as a scenario, with any changes to the yellow cells and "
        "any retailers added or deleted. Totals are left out."
    ),
    "Source": (
        "Zhi, Li and Chen (2025), Integrated Warehouse Location and Inventory Decisions in a "
        "Multi-location Newsvendor Problem, arXiv 2507.09631. Map: Natural Earth. Towns: "
        "GeoNames, CC BY 4.0."
    ),
}
# With listed products, these replace the terms of the same name or follow the others.
_PRODUCT_TERMS = {
    "The question": (
        "Several products, one season. Should each retailer hold its own stock, or should a "
        "warehouse hold it for them? Products are taken to be independent."
    ),
    "Live and fixed": (
        "Plans, Results and the sheets that they add up are formulas over the yellow cells. Sites, "
        "a network's assignment, a Q-search order, the words, the maps and all other sheets are "
        "fixed values."
    ),
    "Editing": (
        "Sort, filter and total the tables as you like. They are joined by their No. columns, not "
        "by names. If an edit spoils the figures, a red line on Summary says why."
    ),
    "Reopening": (
        "Depotwise opens this workbook as a scenario, with any changes to the yellow cells. A new "
        "retailer or product needs a new No. and rows on Demand. A deleted one takes its demand "
        "with it, and a deleted row on Demand means no demand."
    ),
    "Load": "A product's size times its units. Freight rates are charged on load.",
    "Lane charge": (
        "What a lane pays once, whatever it carries: its fee, and its rate times its length if "
        "freight goes by distance alone. A lane with no expected demand pays nothing."
    ),
    "Consolidation": "The lane charges saved by sending one delivery where there were several.",
    "A product's profit": (
        "Its margin less its freight, before fixed and opening costs. Products share a lane's "
        "charge by their expected load. So its gain on Results is not quite what is lost by "
        "sending it alone direct: set Always direct to yes to see that."
    ),
}


# For a report whose retailers and sites have a No.
_SOURCING_TERMS = {
    "Today and locks": (
        "On Retailers, each is a No. from the Sites sheet, or the word direct. Today's plan has "
        "those sources, and is otherwise worked out like any other. No formula follows a lock."
    ),
    "Handling and capacity": (
        "Both count the load of the expected demand that a warehouse serves. A site's own figure "
        "comes before the one on Inputs."
    ),
    "Quoted or estimated": (
        "With a Lanes sheet, each lane's quoted cost is shown. Otherwise it says road distance if "
        "that is known, or estimated if the distance comes from the map."
    ),
    "The kept network": (
        "It reopens with the workbook: its rows on Warehouses, and each retailer's warehouse on "
        "Retailers. A new retailer is shipped direct until you give it one."
    ),
}


def method_terms(scenario: Scenario, sourced: bool) -> dict[str, str]:
    terms = _TERMS | (_PRODUCT_TERMS if scenario.products else {})
    if scenario.products:
        del terms["A retailer's profit"]
    if scenario.all_year:
        terms = yearly_terms(scenario, terms)
    terms |= _SOURCING_TERMS if sourced else {}
    terms["Source"] = terms.pop("Source")
    return terms


def write_glossary(book: Book, title: str, terms: dict[str, str]) -> None:
    sheet = book.sheet(title, landscape=False)
    sheet.set_column(0, 0, 24)
    sheet.set_column(1, 1, 90)
    sheet.put(0, 0, title, book.style("title"))
    for row, (term, meaning) in enumerate(terms.items(), 2):
        sheet.put(row, 0, term, book.style("bold", "wrap", "ruled"))
        sheet.put(row, 1, meaning, book.style("wrap", "ruled"))
        sheet.set_row(row, 21 + 15 * (len(meaning) // 95))
