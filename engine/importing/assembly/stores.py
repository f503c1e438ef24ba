"""Gathering a table's rows into stores: one for each row of a list, or for each delivery place."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import InputError, some_of
from engine.importing.assembly.joining import without_partner
from engine.importing.assembly.layout import Layout
from engine.importing.assembly.store_rows import StoreRows, read_rows, retailer_labels
from engine.importing.choices import Choices, Remark, TableKind
from engine.importing.draft import MarkedTable
from engine.importing.groups import Groups, gather, keys_of, main_texts, shared_texts, where
from engine.importing.headings.fields import COORDINATE_FIELDS, LABEL_FIELDS, PLACE_FIELDS
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.vocabulary import is_total
from engine.importing.locating.points import gives_places
from engine.importing.records import Records
from engine.importing.roles.table_roles import Roles
from engine.importing.tally import BAD_CELLS, NOT_STORES
from engine.names import name_key
from engine.scenario.contents.checks import count_faults
from engine.scenario.tables.retailers import Retailers, default_name

_TEXT_FIELDS = ("name", *LABEL_FIELDS.values(), "country", "postcode", "address")
# Unlike customers, two of these in one town each hold their own stock.
_STORE_WORDS = {"store", "shop", "branch", "outlet", "filiale", "magasin", "tienda", "loja"}
# If the customers vary at more than this share of the places, all are named by where they are.
_FEW_PLACES = 0.25

# For each of `_TEXT_FIELDS`, every store's text.
Texts = dict[str, list[str]]


@dataclass(frozen=True)
class Stores:
    """The stores of a table, as retailers that have no demand yet."""

    retailers: Retailers
    # The store of each row of the table, or -1.
    of_row: Ints
    # What marks each store's lines in any file of this layout, or "" if only its name does.
    keys: list[str]
    geographic: bool

    def __len__(self) -> int:
        return len(self.retailers)

    @property
    def first_rows(self) -> Ints:
        rows = np.full(len(self) + 1, len(self.of_row))
        np.minimum.at(rows, self.of_row, np.arange(len(self.of_row)))
        return rows[:-1]


@dataclass(frozen=True)
class FoundStores:
    """The stores of a table, and an account of its other rows."""

    stores: Stores
    # Why rows of the table have no store.
    left_out: Mapping[str, Flags]
    # What was read from the first of each group of like rows. In a list, that is from every row.
    rows: StoreRows
    marked: MarkedTable
    remarks: Sequence[Remark]
    # Whether the customers vary so much that the stores are named by where they are.
    named_by_place: bool


def find_stores(layout: Layout, records: Records) -> FoundStores:
    """Find the stores of the table that these records were read from."""
    roles, choices, table = layout.stores, layout.choices, layout.stores.table
    demand = _demand_by_row(roles, records)
    strays, notes = without_partner(table, roles.of(*PLACE_FIELDS), ~np.isnan(demand))
    is_stray = np.any([np.zeros(len(table), dtype=bool), *strays.values()], axis=0)
    # Like rows are read and placed only once, which is what makes a million lines quick.
    alike = _alike(roles, choices, [is_stray, np.isnan(demand)])
    if (roles.is_list or not choices.group) and (faults := list(count_faults(len(alike)))):
        raise InputError(faults)
    firsts = alike.first_rows
    few = roles if roles.is_list else replace(roles, table=table.only(firsts))
    rows = read_rows(few, demand[firsts], is_stray[firsts], layout)
    placed = np.flatnonzero(rows.are_stores & ~rows.are_bad)
    same, keys = _same_stores(few, rows, placed, choices)
    rows, overrides = _merged_overrides(few, rows, placed, same)
    store_of = np.full(len(firsts), -1)
    store_of[placed] = same.of_row
    of_row, leading = store_of[alike.of_row], placed[same.first_rows]
    texts, more = _of_list(roles, rows, leading) if roles.is_list else _of_sales(roles, of_row)
    points, geographic = np.column_stack([rows.located.x, rows.located.y]), rows.located.geographic
    retailers = as_retailers(texts, points[leading], geographic, overrides)
    if not roles.is_list and "id" in identity_fields(roles, choices) and not choices.group:
        more += _shared_ids(retailers)
    reasons = {**rows.others, BAD_CELLS if roles.is_list else "with no usable place": rows.are_bad}
    return FoundStores(
        Stores(retailers, of_row, keys, geographic),
        left_out=strays | {reason: flags[alike.of_row] for reason, flags in reasons.items()},
        rows=rows,
        marked=_marked(roles, rows, alike),
        remarks=[*notes, *rows.remarks, *more],
        named_by_place=not any(texts["name"]),
    )


def _of_list(roles: Roles, rows: StoreRows, leading: Ints) -> tuple[Texts, list[Remark]]:
    """Take the texts of each store of a list from its first row, which is among the `leading`.

    In a list by product, stores that share a name may be one whose place was mistyped.
    """
    first_rows = roles.table.only(leading)
    texts = {field: first_rows.texts(roles.columns.get(field)) for field in _TEXT_FIELDS}
    texts["name"] = [rows.names[row] or default_name(n) for n, row in enumerate(leading.tolist())]
    if "product" not in roles.columns:
        return texts, []
    namesakes = np.delete(leading, gather([keys_of(texts["name"])]).first_rows).tolist()
    if not namesakes:
        return texts, []
    text = (
        f"An earlier store's name has another place or id in {roles.table.rows_named(namesakes)}. "
        "Each counts as a store of its own."
    )
    return texts, [Remark(text)]


def _of_sales(roles: Roles, of_row: Ints) -> tuple[Texts, list[Remark]]:
    """Give each delivery place its customer's name, unless the customers vary at many places."""
    texts = common_texts(roles, of_row, int(of_row.max()) + 1)
    # A town that is the whole place may be spelled in several ways.
    if roles.of("city") and not roles.of(*COORDINATE_FIELDS, "postcode", "address"):
        towns = roles.table.coded(roles.columns["city"])
        texts["city"] = main_texts(towns, of_row, len(texts["city"]), np.ones(len(of_row)))
    names = [name or own for name, own in zip(texts["name"], texts["id"], strict=True)]
    if names.count("") > max(_FEW_PLACES * len(names), 1):
        names = texts["id"] = [""] * len(names)
    note = Remark("Several customers share a place, so retailers are named by where they are.")
    return texts | {"name": names}, [note] if "" in names and roles.of("name", "id") else []


def _shared_ids(retailers: Retailers) -> list[Remark]:
    """Doubt stores with one id and one town, which are likely one that was renamed or moved."""
    keys = list(zip(retailers["id"], retailers["town"], strict=True))
    counts = Counter(key for key in keys if all(key))
    names = [
        f"'{name}'" for name, key in zip(retailers["name"], keys, strict=True) if counts[key] > 1
    ]
    text = (
        f"Stores that share an id and a town, but not a name or an address, were kept apart: "
        f"{some_of(names, 8)}. If they are one store, give all its lines the same name and address."
    )
    return [Remark(text, doubt=True)] if names else []


def _marked(roles: Roles, rows: StoreRows, alike: Groups) -> MarkedTable:
    """Mark the bad cells in the whole table, each in the first of its like rows."""
    firsts, counts = alike.first_rows.tolist(), alike.sums().astype(int).tolist()
    return MarkedTable(
        roles.table,
        bad={(firsts[row], column): why for (row, column), why in rows.bad.items()},
        ignored=set(np.flatnonzero(rows.others[NOT_STORES][alike.of_row]).tolist()),
        rows_like={firsts[row]: counts[row] for row, _ in rows.bad},
    )


def common_texts(roles: Roles, of_row: Ints, count: int) -> Texts:
    """Find the text that the rows of each of `count` stores have in common, for each field."""
    return {
        field: shared_texts(roles.table.coded(roles.columns[field]), of_row, count)
        if field in roles.columns
        else [""] * count
        for field in _TEXT_FIELDS
    }


def as_retailers(
    texts: Texts, points: Floats, geographic: bool, overrides: Mapping[str, Floats]
) -> Retailers:
    """Make retailers without demand. One that has no name is named by where it is."""
    are_countries = len(set(texts["country"])) == len(points) > 1

    def place(row: int) -> str:
        parts = ", ".join(filter(None, (texts[f][row] for f in ("address", "city", "region"))))
        name = f"{parts} {texts['postcode'][row]}".strip()
        name = name or (texts["country"][row] if are_countries else "")
        return name or ", ".join(f"{own:g}" for own in points[row][:: -1 if geographic else 1])

    names = [name or place(row) for row, name in enumerate(texts["name"])]
    labels = retailer_labels(names, texts)
    nothing = np.zeros(len(names))
    figures = {"x": points[:, 0], "y": points[:, 1], "mean": nothing, "sd": nothing}
    return Retailers.from_columns({**labels, **figures, **overrides})


def identity_fields(roles: Roles, choices: Choices) -> list[str]:
    """List those of "name" and "id" that tell the stores of one place apart.

    Order lines go by delivery place, unless they name stores and not customers.
    """
    fields = [field for field in ("name", "id") if field in roles.columns]
    if roles.is_list or (choices.updating and not gives_places(roles.columns)):
        return fields
    if choices.group == "place":
        return []
    return [
        field
        for field in fields
        if roles.kind is not TableKind.ORDER_LINES
        or choices.columns.get(field)
        or _STORE_WORDS & set(heading_words(roles.table.headings[roles.columns[field]]))
    ]


def _demand_by_row(roles: Roles, records: Records) -> Floats:
    """Return the demand that each row of a list states, or 1 for a sale. Other rows have NaN."""
    by_row = records.units.reshape(-1, len(roles.table))
    is_filled = np.isfinite(by_row).sum(axis=0) > 0
    if roles.is_list:
        return np.where(is_filled, np.nansum(by_row, axis=0), np.nan)
    is_filled[records.rows[list(records.unreadable)]] = True
    if roles.period:
        is_filled &= where(roles.table.coded(roles.period[-1]), bool)
    return np.where(is_filled, 1.0, np.nan)


def _alike(roles: Roles, choices: Choices, marks: list[Flags]) -> Groups:
    """Group the rows that say the same about their store, and agree in some further `marks`."""
    table = roles.table
    if roles.is_list:
        return Groups(np.arange(len(table)), np.arange(len(table)))
    fields = (*PLACE_FIELDS, *identity_fields(roles, choices))
    keys = [table.coded(column).codes for column in roles.of(*fields)]
    is_overlong = np.isin(np.arange(len(table)), table.overlong_rows())
    keys += [flags.astype(np.intp) for flags in (*marks, is_overlong)]
    for names in map(table.coded, roles.of("name")):  # "Leeds Total" is no line of Leeds
        may_be_total = where(names, lambda name: any(map(is_total, name.split())))
        keys.append(np.where(may_be_total, names.codes + 1, 0))
    return gather(keys)


def _same_stores(
    roles: Roles, rows: StoreRows, placed: Ints, choices: Choices
) -> tuple[Groups, list[str]]:
    """Group the `placed` rows that are one store, and return each store's key."""
    if roles.is_list and "product" not in roles.columns:
        return Groups(np.arange(len(placed)), np.arange(len(placed))), [""] * len(placed)
    if roles.is_list:
        ids = roles.table.texts(roles.columns.get("id"))
        filled = list(filter(None, ids))  # an id that no two rows share counts rows, not stores
        texts = [rows.names, ids] if len(set(filled)) < len(filled) else [rows.names]
    else:
        finer = () if roles.of(*COORDINATE_FIELDS) else ("postcode", "address")
        texts = list(map(roles.table.texts, roles.of(*finer, *identity_fields(roles, choices))))
    x, y = rows.located.x, rows.located.y
    same = gather(
        [np.unique(axis[placed], return_inverse=True)[1] for axis in (x, y)]
        + [keys_of(own)[placed] for own in texts]
    )
    if roles.is_list or (choices.updating and not gives_places(roles.columns)):
        return same, [""] * len(same)
    return same, [
        "|".join([f"{x[row]:.6f}", f"{y[row]:.6f}", *(name_key(own[row]) for own in texts)])
        for row in placed[same.first_rows].tolist()
    ]


def _merged_overrides(
    roles: Roles, rows: StoreRows, placed: Ints, same: Groups
) -> tuple[StoreRows, dict[str, Floats]]:
    """Give each store the first figure that its rows state. In a list, the others must agree."""
    merged, bad = {}, dict(rows.bad)
    for key, values in rows.overrides.items():
        stating = np.flatnonzero(~np.isnan(values[placed]))
        stores, first = np.unique(same.of_row[stating], return_index=True)
        merged[key] = np.full(len(same), np.nan)
        merged[key][stores] = values[placed][stating[first]]
        differs = values[placed][stating] != merged[key][same.of_row[stating]]
        for row in placed[stating[differs]].tolist() if roles.is_list else ():
            bad[row, roles.columns[key]] = "differs from an earlier row of this store"
    return replace(rows, bad=bad), merged
