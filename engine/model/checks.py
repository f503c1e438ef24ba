"""Checking input against the schema, with every fault reported in plain words."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, get_args, get_type_hints

from pydantic import BaseModel, TypeAdapter, ValidationError

from engine.errors import Fault, suggestion
from engine.model.schema import (
    MAX_RETAILERS,
    MAX_WAREHOUSES,
    STRICT,
    RetailerRow,
    Settings,
    axis_keys,
)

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
    "greater_than": "must be above {gt:,.15g}",
    "greater_than_equal": "must be at least {ge:,.15g}",
    "less_than": "must be below {lt:,.15g}",
    "less_than_equal": "must be at most {le:,.15g}",
    "literal_error": "must be {expected}",
    "model_type": "must be an object in { }",
    "dict_type": "must be an object in { }",
    "tuple_type": "must be a list in [ ]",
}


def check_settings(data: Mapping[str, Any]) -> tuple[Settings | None, list[Fault]]:
    try:
        return Settings.model_validate(data), []
    except ValidationError as error:
        faults = [_settings_fault(detail) for detail in error.errors(include_url=False)]
        return None, list(dict.fromkeys(faults))


def check_rows(rows: Any, geographic: bool) -> list[Fault]:
    """The faults in a file's list of retailers."""
    if not isinstance(rows, list):
        return [Fault("retailers", "is missing" if rows is None else "must be a list in [ ]")]
    if len(rows) > MAX_RETAILERS:
        return list(count_faults(len(rows)))
    faults: list[Fault] = []
    for start in range(0, len(rows), _BLOCK):
        block = rows[start : start + _BLOCK]
        try:
            _rows_adapter().validate_python(block)
        except ValidationError as error:
            for detail in error.errors(include_url=False):
                index, *keys = detail["loc"]
                row = start + int(index)
                message = _message(detail, list(RetailerRow.__annotations__))
                faults.append(retailer_fault(row, _name_of(rows[row]), keys, message))
        for row, place in enumerate(block, start):
            for key, message in _coordinate_faults(place, geographic):
                faults.append(retailer_fault(row, _name_of(place), [key], message))
        if len(faults) > _ENOUGH_FAULTS:
            break
    return list(dict.fromkeys(faults))


def check_column(key: str, values: Sequence[Any]) -> dict[int, str]:
    """Why values cannot stand under a retailer key, by position. None is an unset override."""
    try:
        _column_adapter(key).validate_python(list(values))
    except ValidationError as error:
        return {int(d["loc"][0]): _message(d, []) for d in error.errors(include_url=False)}
    return {}


def retailer_fault(row: int, name: str, keys: Sequence[Any], message: str) -> Fault:
    place = ".".join([f"retailers[{row}]", *map(str, keys)])
    return Fault(place, f"{message} (retailer '{name[:60]}')" if name else message)


def count_faults(count: int) -> Iterator[Fault]:
    if count > MAX_RETAILERS:
        yield Fault("retailers", f"there are {count:,}, and the limit is {MAX_RETAILERS:,}")


def is_geographic(data: Mapping[str, Any]) -> bool:
    """Whether unchecked scenario data is on the globe, which its supplier decides."""
    supplier, rows = data.get("supplier"), data.get("retailers")
    for place in (supplier, rows[0] if isinstance(rows, list) and rows else None):
        if isinstance(place, dict):
            given = {key for key, value in place.items() if value is not None}
            if given & {"x", "y", "lat", "lon"}:
                return bool(given & {"lat", "lon"})
    return False


def conflicts(data: Mapping[str, Any], geographic: bool, count: int) -> Iterator[Fault]:
    """Faults between values that may each be fine alone. Tolerates data of any shape."""
    sites = data.get("sites")
    places = [("supplier", data.get("supplier"))]
    if isinstance(sites, list | tuple):
        places += [(f"sites[{index}]", site) for index, site in enumerate(sites)]
    for path, place in places:
        for key, message in _coordinate_faults(place, geographic):
            yield Fault(f"{path}.{key}", message)

    price, cost, salvage = (
        _number(data, "economics", k) for k in ("price", "unit_cost", "salvage")
    )
    if price <= cost:
        yield Fault("economics.price", f"must be above the unit cost of {cost:g}, not {price:g}")
    if salvage >= cost:
        message = f"must be below the unit cost of {cost:g}, not {salvage:g}"
        yield Fault("economics.salvage", message)

    correlation = _number(data, "demand", "correlation")
    if count > 1 and -1 <= correlation < -1 / (count - 1) - 1e-12:
        message = f"must be at least {-1 / (count - 1):.4g} with {count:,} retailers"
        yield Fault("demand.correlation", f"{message}, not {correlation:g}")

    metric = _value(data, "distance", "metric")
    if metric is not None and (metric == "great_circle") != geographic:
        allowed = "'great_circle'" if geographic else "'euclidean', 'squared' or 'rectilinear'"
        kind = "lat, lon" if geographic else "x, y"
        yield Fault("distance.metric", f"must be {allowed} for places given as {kind}")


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


def _number(data: Mapping[str, Any], section: str, key: str) -> float:
    """A setting's value, or NaN (which fails every comparison) if it is no usable number."""
    value = _value(data, section, key)
    return value if type(value) in (int, float) and abs(value) < 1e300 else float("nan")


def _name_of(row: Any) -> str:
    name = row.get("name") if isinstance(row, dict) else None
    return name.encode(errors="replace").decode() if isinstance(name, str) else ""


def _settings_fault(detail: Any) -> Fault:
    path = detail["loc"]
    if path[:2] == ("network", "warehouses"):
        allowed = f"'auto' or a whole number from 0 to {MAX_WAREHOUSES}"
        return Fault("network.warehouses", f"must be {allowed}, not {_shown(detail['input'])}")
    place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)
    return Fault(place[1:], _message(detail, _keys_beside(path)))


def _keys_beside(path: Sequence[Any]) -> list[str]:
    model: type[BaseModel] = Settings
    for part in path[:-1]:
        if isinstance(part, str):
            inner: Any = model.model_fields[part].annotation
            model = (*get_args(inner), inner)[0]
    return [*model.model_fields, *(("format", "retailers") if model is Settings else ())]


def _message(detail: Any, known_keys: list[str]) -> str:
    kind = detail["type"]
    if kind == "missing":
        return "is missing"
    if kind == "extra_forbidden":
        return f"is not a known key. {suggestion(str(detail['loc'][-1]), known_keys)}"
    requirement = _REQUIREMENTS.get(kind, detail["msg"])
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
def _rows_adapter() -> TypeAdapter[Any]:
    return TypeAdapter(list[RetailerRow])


@cache
def _column_adapter(key: str) -> TypeAdapter[Any]:
    cell = get_type_hints(RetailerRow, include_extras=True)[key]
    if key not in ("mean", "sd"):
        (cell,) = get_args(cell)  # unwrap NotRequired
    return TypeAdapter(list[cell], config=STRICT)  # type: ignore[valid-type]
