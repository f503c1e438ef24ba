"""Checking input against the schema, with every fault reported in plain words."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, get_args

from pydantic import BaseModel, TypeAdapter, ValidationError

from engine.errors import Fault, InputError, suggestion
from engine.scenario.schema import (
    MAX_PRODUCTS,
    MAX_RETAILERS,
    MAX_WAREHOUSES,
    PRODUCT_SETTINGS,
    RETAILER_COLUMNS,
    Settings,
    TableColumn,
    axis_keys,
)
from engine.scenario.schema.base import MAX_DEMANDS, STRICT
from engine.scenario.schema.history import History
from engine.scenario.schema.places import PastSales, RetailerRow, RetailerRowByProduct

# Rows are checked a block at a time, so that other threads run between blocks.
_BLOCK = 5_000
_ENOUGH_FAULTS = 10_000

_REQUIREMENTS = {
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "finite_number": "must be a finite number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "string_unicode": "must be valid Unicode text",
    "string_too_long": "must have at most {max_length} characters",
    "too_long": "must have at most {max_length} entries",
    "too_short": "must have at least {min_length} entries",
    "greater_than": "must be above {gt:,.15g}",
    "greater_than_equal": "must be at least {ge:,.15g}",
    "less_than": "must be below {lt:,.15g}",
    "less_than_equal": "must be at most {le:,.15g}",
    "literal_error": "must be {expected}",
    "model_type": "must be an object in { }",
    "dict_type": "must be an object in { }",
    "tuple_type": "must be a list in [ ]",
    "list_type": "must be a list in [ ]",
}


def check_settings(data: Mapping[str, Any]) -> tuple[Settings | None, list[Fault]]:
    try:
        return Settings.model_validate(data), []
    except ValidationError as error:
        faults = [_settings_fault(detail) for detail in error.errors(include_url=False)]
        return None, list(dict.fromkeys(faults))


def checked_history(data: Any) -> History:
    """Read a file's `history`, which is not among the settings, or raise its faults."""
    try:
        return History.model_validate(data)
    except ValidationError as error:
        known, details = list(History.model_fields), error.errors(include_url=False)
        faults = [Fault.of(["history", *each["loc"]], _message(each, known)) for each in details]
        raise InputError(faults) from None


def check_rows(rows: Any, geographic: bool, products: int = 0) -> list[Fault]:
    """The faults in a file's list of retailers. `products` counts those that the file lists."""
    if not isinstance(rows, list):
        return [Fault("retailers", "is missing" if rows is None else "must be a list in [ ]")]
    if faults := list(count_faults(len(rows), products)):
        return faults
    adapter = _adapter(list[RetailerRowByProduct] if products else list[RetailerRow])
    for start in range(0, len(rows), _BLOCK):
        block = rows[start : start + _BLOCK]
        try:
            adapter.validate_python(block)
        except ValidationError as error:
            for detail in error.errors(include_url=False):
                index, *keys = detail["loc"]
                row = start + int(index)
                holder = PastSales if "past" in keys[:-1] else RetailerRow
                message = _message(detail, list(holder.__annotations__))
                faults.append(retailer_fault(row, _name_of(rows[row]), keys, message))
        for row, place in enumerate(block, start):
            for key, message in (
                *_coordinate_faults(place, geographic),
                *_length_faults(place, products),
                *_source_faults(place),
            ):
                faults.append(retailer_fault(row, _name_of(place), [key], message))
        if len(faults) > _ENOUGH_FAULTS:
            break
    return list(dict.fromkeys(faults))


def check_column(key: str, values: Sequence[Any]) -> dict[int, str]:
    """Say why values cannot stand under one of a retailer's keys, by their positions."""
    return check_cells(RETAILER_COLUMNS[key], values)


def check_cells(column: TableColumn, values: Sequence[Any]) -> dict[int, str]:
    """Say why values cannot stand in a declared column, by their positions."""
    try:
        _column_adapter(column).validate_python(list(values))
    except ValidationError as error:
        return {int(d["loc"][0]): _message(d, []) for d in error.errors(include_url=False)}
    return {}


def check_part(key: str, kind: Any, data: Any, *shapes: type) -> list[Fault]:
    """The faults under a key of a file. `shapes` are the typed dicts whose keys it may hold."""
    try:
        _adapter(kind).validate_python(data, strict=True)
    except ValidationError as error:
        known = [name for shape in shapes for name in shape.__annotations__]
        details = error.errors(include_url=False)[:_ENOUGH_FAULTS]
        return [Fault.of([key, *each["loc"]], _message(each, known)) for each in details]
    return []


def retailer_fault(row: int, name: str, keys: Sequence[Any], message: str) -> Fault:
    named = f"{message} (retailer '{name[:60]}')" if name else message
    return Fault.of(["retailers", row, *keys], named, name)


def count_faults(count: int, others: int = 1, what: str = "products") -> Iterator[Fault]:
    """Yield a fault if there are too many retailers, alone or times `others` products."""
    if count > MAX_RETAILERS:
        yield Fault("retailers", f"there are {count:,}, and the limit is {MAX_RETAILERS:,}")
    elif count * others > MAX_DEMANDS:
        yield Fault(
            "retailers",
            f"{count:,} retailers × {others:,} {what} is over the limit of {MAX_DEMANDS:,}. "
            f"Group the {what} or the retailers",
        )


def is_geographic(data: Mapping[str, Any]) -> bool:
    """Whether unchecked scenario data is on the globe, which its supplier decides."""
    for place in (
        data.get("supplier"),
        *listed(data, "suppliers")[:1],
        *listed(data, "retailers")[:1],
    ):
        if isinstance(place, dict):
            given = {key for key, value in place.items() if value is not None}
            if given & {"x", "y", "lat", "lon"}:
                return bool(given & {"lat", "lon"})
    return False


def is_all_year(data: Mapping[str, Any]) -> bool:
    """Whether unchecked scenario data is restocked all year."""
    return data.get("restocking") is not None


def conflicts(data: Mapping[str, Any], geographic: bool, count: int) -> Iterator[Fault]:
    """Find the values that are fine alone but not together. The data may have any shape."""
    places: list[tuple[list[str | int], Any]] = [(["supplier"], data.get("supplier"))]
    for kind in ("suppliers", "sites"):
        places += [([kind, index], place) for index, place in enumerate(listed(data, kind))]
    for path, place in places:
        for key, message in _coordinate_faults(place, geographic):
            yield Fault.of([*path, key], message)

    usual = {key: _number(_value(data, *path.split("."))) for key, path in PRODUCT_SETTINGS.items()}
    if is_all_year(data):  # where prices play no part, and so cannot conflict
        usual = {"correlation": usual["correlation"]}
    for key, message in _product_conflicts(usual, count):
        yield Fault.of([PRODUCT_SETTINGS[key]], message)
    yield from _listed_product_conflicts(data, usual, count)

    truck = _value(data, "freight", "truck")
    if isinstance(truck, dict) and truck.get("rate") is not None and truck.get("load") is None:
        yield Fault.of(["freight.truck.load"], "is missing: a truck's price needs what it carries")

    metric = _value(data, "distance", "metric")
    if metric is not None and (metric == "great_circle") != geographic:
        allowed = "'great_circle'" if geographic else "'euclidean', 'squared' or 'rectilinear'"
        kind = "lat, lon" if geographic else "x, y"
        yield Fault.of(["distance.metric"], f"must be {allowed} for places given as {kind}")


def listed(data: Mapping[str, Any], key: str) -> Sequence[Any]:
    """Return the entries under a key of unchecked data, or nothing if it holds no list."""
    entries = data.get(key)
    return entries if isinstance(entries, list | tuple) else ()


def _product_conflicts(figures: Mapping[str, float], count: int) -> Iterator[tuple[str, str]]:
    price, cost, salvage = (figures.get(key, math.nan) for key in ("price", "unit_cost", "salvage"))
    if price <= cost:
        yield "price", f"must be above the unit cost of {cost:g}, not {price:g}"
    if salvage >= cost:
        yield "salvage", f"must be below the unit cost of {cost:g}, not {salvage:g}"
    correlation = figures["correlation"]
    if count > 1 and -1 <= correlation < -1 / (count - 1) - 1e-12:
        least = f"must be at least {-1 / (count - 1):.4g} with {count:,} retailers"
        yield "correlation", f"{least}, not {correlation:g}"


def _listed_product_conflicts(
    data: Mapping[str, Any], usual: Mapping[str, float], count: int
) -> Iterator[Fault]:
    suppliers = max(len(listed(data, "suppliers")), 1)
    yield from count_faults(min(count, MAX_RETAILERS), suppliers, "suppliers")
    reported = set(_product_conflicts(usual, count))
    for index, product in enumerate(listed(data, "products")[:MAX_PRODUCTS]):
        if not isinstance(product, dict):
            continue
        own = {key: _number(product[key]) for key in usual if product.get(key) is not None}
        faults = [f for f in _product_conflicts({**usual, **own}, count) if f not in reported]
        if _number(product.get("supplier")) >= suppliers:
            rows = "0, as there is one supplier" if suppliers == 1 else f"from 0 to {suppliers - 1}"
            faults.append(("supplier", f"must be {rows}, not {product['supplier']:g}"))
        for key, message in faults:
            blank = "" if key in product else ", which it takes from the scenario"
            name = _name_of(product) or str(index + 1)
            yield Fault.of(
                ["products", index, key], f"{message}{blank} (product '{name[:60]}')", name
            )


def _source_faults(row: Any) -> Iterator[tuple[str, str]]:
    for key in ("today", "locked") if isinstance(row, dict) else ():
        source = row.get(key)
        if source not in (None, "direct") and not (_number(source) >= 0 and source % 1 == 0):
            yield key, f"must be a site's number, from 0, or 'direct', not {_shown(source)}"


def _length_faults(row: Any, products: int) -> Iterator[tuple[str, str]]:
    for key in ("mean", "sd", "past") if products and isinstance(row, dict) else ():
        if isinstance(row.get(key), list) and len(row[key]) != products:
            yield key, f"must have {products} figures, one for each product, not {len(row[key])}"


def _coordinate_faults(place: Any, geographic: bool) -> Iterator[tuple[str, str]]:
    if not isinstance(place, dict):
        return
    for key in axis_keys(not geographic):
        if place.get(key) is not None:
            kind = "lat and lon" if geographic else "x and y"
            yield key, f"cannot be used here: every place needs {kind} alone, like the supplier"
            return
    for key in axis_keys(geographic):
        if place.get(key) is None:
            yield key, "is missing"


def _value(data: Mapping[str, Any], section: str, key: str) -> Any:
    values = data.get(section)
    return values.get(key) if isinstance(values, dict) else None


def _number(value: Any) -> float:
    """Return NaN, which fails every comparison, for anything that is not a usable number."""
    return value if type(value) in (int, float) and abs(value) < 1e300 else float("nan")


def _name_of(row: Any) -> str:
    name = row.get("name") if isinstance(row, dict) else None
    return name.encode(errors="replace").decode() if isinstance(name, str) else ""


def _settings_fault(detail: Any) -> Fault:
    path = detail["loc"]
    if path[:2] == ("network", "warehouses"):
        allowed = f"'auto' or a whole number from 0 to {MAX_WAREHOUSES}"
        return Fault.of(path[:2], f"must be {allowed}, not {_shown(detail['input'])}")
    return Fault.of(path, _message(detail, _keys_beside(path)))


def _fields(model: type[BaseModel]) -> dict[str, Any]:
    """The type under each key that a file may give."""
    return {info.alias or key: info.annotation for key, info in model.model_fields.items()}


def _keys_beside(path: Sequence[Any]) -> list[str]:
    model: type[BaseModel] = Settings
    for part in path[:-1]:
        if isinstance(part, str):
            inner = _fields(model)[part]
            model = (*get_args(inner), inner)[0]
    return [
        *_fields(model),
        *(
            ("format", "history", "retailers", "lanes", "plan", "options")
            if model is Settings
            else ()
        ),
    ]


def _message(detail: Any, known_keys: list[str]) -> str:
    kind = detail["type"]
    if kind == "missing":
        return "is missing"
    if kind == "extra_forbidden":
        return f"is not a known key. {suggestion(str(detail['loc'][-1]), known_keys)}"
    requirement = _REQUIREMENTS.get(kind, detail["msg"])
    if kind == "list_type" and detail["loc"][-1:] in (("mean",), ("sd",)):
        requirement += ", with a figure for each product"
    if "ctx" in detail and kind != "model_type":
        requirement = requirement.format(**detail["ctx"])
    return f"{requirement}, not {_shown(detail['input'])}"


def _shown(value: Any) -> str:
    if value is None:
        return "empty"
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else f"a list of {len(value):,}"
    text = f"{value:.15g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 40 else f"{text[:37]}..."


@cache
def _column_adapter(column: TableColumn) -> TypeAdapter[Any]:
    cell = column.cell_type
    return TypeAdapter(list[cell], config=STRICT)  # type: ignore[valid-type]


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
