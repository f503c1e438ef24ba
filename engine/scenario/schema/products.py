"""The keys of a product."""

from typing import Annotated, Literal

from pydantic import Field

from engine.scenario.schema.base import MAX_MAGNITUDE, WHOLE, Amount, Positive, Section, Text
from engine.scenario.schema.declaration import DeclaredColumn, Inherited
from engine.scenario.schema.economics import DistributionName
from engine.scenario.schema.formats import Contents, Since
from engine.scenario.schema.restocking import ErrorGrowth


class Product(Section):
    name: Annotated[
        Text,
        DeclaredColumn(
            "Product",
            "text",
            "A product, or a group of products that sell alike.",
            words="products, product name, product group, item, item name, article, artikel, "
            "produkt, produkte, produit, produits, producto, productos, prodotto, produto, "
            "warengruppe",
        ),
    ] = "Product"
    supplier: Annotated[
        int,
        Field(ge=0),
        WHOLE,
        DeclaredColumn(
            "Supplier",
            "reference",
            "Where it comes from.",
            in_report="Supplier No.",
            words="suppliers, supplier name, vendor, vendors, lieferant, lieferanten, fournisseur, "
            "fournisseurs, proveedor, proveedores, fornitore, fornecedor, leverancier",
        ),
    ] = 0
    size: Annotated[
        Positive,
        DeclaredColumn(
            "Size",
            "number",
            "The load of one unit: its weight, its volume or its share of a pallet. Freight is "
            "charged on load.",
            words="unit size, load, load per unit, unit load",
        ),
    ] = 1.0
    direct: Annotated[
        bool,
        DeclaredColumn(
            "Always direct",
            "flag",
            "It goes straight to the retailers, past any warehouse.",
            words="ship direct, send direct, direkt",
        ),
    ] = False
    price: Annotated[
        Amount | None,
        Inherited(
            "economics.price",
            words="sales price, sale price, retail price, unit price, preis, verkaufspreis, prix, "
            "prix de vente, precio, prezzo",
            folded=False,
        ),
    ] = None
    unit_cost: Annotated[
        Amount | None,
        Inherited(
            "economics.unit_cost",
            words="cost, cost price, purchase price, cost per unit, einkaufspreis, stuckkosten, "
            "cout, prix d achat, coste, costo",
            folded=False,
        ),
    ] = None
    salvage: Annotated[
        Annotated[float, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)] | None,
        Inherited("economics.salvage", words="salvage value, restwert", folded=False),
    ] = None
    when_out: Annotated[Literal["rush", "lost_sale"] | None, Inherited("economics.when_out")] = None
    shortage_cost: Annotated[
        Amount | None, Inherited("economics.shortage_cost", words="rush cost", folded=False)
    ] = None
    goodwill: Annotated[Amount | None, Inherited("economics.goodwill")] = None
    wholesale_price: Annotated[Amount | None, Inherited("economics.wholesale_price")] = None
    service_level: Annotated[
        Annotated[float, Field(ge=0, lt=1)] | None, Inherited("service.level")
    ] = None
    correlation: Annotated[
        Annotated[float, Field(ge=-1, le=1)] | None, Inherited("demand.correlation")
    ] = None
    distribution: Annotated[DistributionName | None, Inherited("demand.distribution")] = None
    error_growth: Annotated[ErrorGrowth | None, Since(3), Inherited("restocking.error_growth")] = (
        None
    )

    def contents(self) -> Contents:
        return {key: value for key, value in super().contents().items() if value is not None}
