"""The words that say whose town, number or date a column holds."""

from enum import Enum, auto

from engine.importing.headings.splitting import heading_words
from engine.places.names import words


class Side(Enum):
    """Which party to a shipment a column describes."""

    DESTINATION = auto()
    UNSTATED = auto()
    BILLING = auto()
    ORIGIN = auto()


# "Ship from" and "Bill to" hold words of the destination too, so it is tried last.
_SIDES = {
    Side.ORIGIN: frozenset(
        words(
            "from origin orig source src pickup sender shipper consignor seller supplier vendor "
            "plant factory manufacturing warehouse depot dc von abgangs start absender versand "
            "lieferant werk lager origine depart expediteur fournisseur origen remitente proveedor "
            "origem mittente partenza fornitore herkomst afzender nadawca отправления 発地 출발지"
        )
    ),
    Side.BILLING: frozenset(
        words(
            "bill billing billed invoice sold payer hq headquarters mailing rechnungs rechnung "
            "auftraggeber facturation facturacion fatturazione faturamento cobranca factuur"
        )
    ),
    Side.DESTINATION: frozenset(
        words(
            "to ship shipping dest destination delivery deliver dropoff consignee receiver "
            "recipient nach ziel liefer empfanger warenempfanger livraison destinataire arrivee "
            "destino entrega envio destinatario destinazione consegna spedizione bestemming "
            "aflever levering dostawy odbiorca назначения доставки 配送先 收货 도착지"
        )
    ),
}
SIDE_WORDS = frozenset().union(*_SIDES.values())
STORES = frozenset(
    words(
        "store shop retailer customer cust client outlet branch site location dealer account "
        "filiale filial kunde kunden markt magasin tienda cliente sucursal negozio loja winkel "
        "filiaal klant sklep магазин клиент"
    )
)
NUMBERS = frozenset(words("id no nr num nbr number code key ref nummer numero n codigo codice"))
DOCUMENTS = frozenset(
    words(
        "order invoice shipment load delivery transaction receipt po so asn waybill consignment "
        "tracking document auftrag auftrags bestell bestellung beleg rechnung rechnungs sendung "
        "lieferung lieferschein commande facture pedido factura ordine fattura zamowienia заказа"
    )
)
# "Sale ID" numbers documents, but "Sale" and "Point of sale ID" do not.
_SALE = frozenset(words("sale vente venta venda vendita"))
COUNTERS = frozenset(words("row line unnamed zeile lfd ligne linea riga"))
GOODS = frozenset(
    words(
        "product item sku article material stock category artikel produkt produit producto "
        "prodotto produto"
    )
)
# Others who have names and numbers, but are not the store.
BYSTANDERS = frozenset(
    words(
        "contact manager employee rep salesperson person driver carrier phone fax tax department "
        "territory project promotion currency mode method via status date month day year week"
    )
)
STATUSES = frozenset(
    words(
        "status auftragsstatus statut etat estatus stato situacao статус cancelled canceled "
        "storniert storno annule cancelado annullato"
    )
)
# The ways in which a firm divides its customers, the most telling first.
GROUPINGS = tuple(words("territory region zone area gebiet verkaufsgebiet zona segment segmento"))
KINDS = frozenset(words("type kind typ art tipo soort doc belegart auftragsart mvt bwart"))
INVOICES = frozenset(words("invoice rechnung facture factura fattura fatura factuur faktura"))
# Documents that may be invoices or credit notes, and the letters that usually number the latter.
BILLS = INVOICES | frozenset(words("document transaction beleg rechnungs"))
CREDIT_SERIES = frozenset(words("cn cm cr crn nc gs av ret rma"))
MEASURE_HEADINGS = frozenset(
    words(
        "uom um unit units unitofmeasure salesunit me einheit mengeneinheit unite unidad unita "
        "measure metric indicator kennzahl jm"
    )
)
# These head a number, which is how many pieces each line's unit holds.
PACK_HEADINGS = frozenset(words("packsize casesize casepack unitspercase unitsperpack qtyperpack"))
MEASURES = frozenset(
    words(
        "each ea piece pieces pc pcs unit units st stk case cases cs box boxes carton ctn pack "
        "packs pallet pallets pal dozen dz kg g lb lbs t l"
    )
)
PARTS_OF_AMOUNT = frozenset(words("profit margin benefit discount variance"))
RETURNS = frozenset(words("return returns returned retoure retouren retour devolucion reso"))


def side_of(heading: str) -> Side:
    parts = set(heading_words(heading))
    return next((side for side, known in _SIDES.items() if known & parts), Side.UNSTATED)


def numbers_documents(heading: str) -> bool:
    """Whether a heading numbers documents, as "Order ID" does and "Order Customer Id" does not."""
    parts = set(heading_words(heading))
    if parts & _SALE and parts & NUMBERS and parts <= _SALE | NUMBERS | {"de", "da", "di"}:
        return True
    if parts & {"doc", "document"} and len(parts) == 2 and parts & {"billing", "sales", "mat"}:
        return True
    numbered = parts & NUMBERS or parts <= DOCUMENTS
    other = parts & {"zip", "postal", "post", "box", "country", "state", "to", "first", "last"}
    return bool(parts & DOCUMENTS and numbered and not other and not parts & STORES)


def counts_rows(heading: str) -> bool:
    """Whether a heading only numbers the rows, like "Row ID", "Line" or "Unnamed: 0"."""
    parts = {part for part in heading_words(heading) if not part.isdigit()}
    return bool(parts & COUNTERS) and parts <= COUNTERS | NUMBERS | DOCUMENTS | GOODS
