"""Dotted paths, such as `retailers.0.mean`, into a file's contents."""

import re
from collections.abc import Mapping
from typing import Any

from engine.errors import InputError
from engine.scenario.schema.formats import Contents


def supplier_key(data: Contents, key: str) -> str:
    """Let a key name the first supplier as `supplier` or `suppliers.0`. This may change `data`."""
    section, *rest = path_of(key)
    if section == "suppliers" and "supplier" in data:
        data["suppliers"] = [data.pop("supplier")]
    if section == "supplier" and "suppliers" in data:
        return ".".join(["suppliers", "0", *rest])
    return key


def is_among(key: str, changes: Mapping[str, Any]) -> bool:
    """Whether the changes set this key, or a section that holds it."""
    return any(f"{key}.".startswith(f"{changed}.") for changed in changes)


def path_of(key: str) -> list[str]:
    """The parts of `a.b.0.c` or `a.b[0].c`."""
    return re.sub(r"\[(\d+)\]", r".\1", key).split(".")


def assign(data: Any, key: str, value: Any) -> None:
    """Set the value at a dotted path in a file's contents."""
    parts = path_of(key)
    for depth, part in enumerate(parts, 1):
        index: Any = part
        if isinstance(data, list):
            if not part.isdecimal() or int(part) >= len(data):
                raise InputError.at(key, f"there is no entry {part} among {len(data):,}, from 0")
            index = int(part)
        elif not isinstance(data, dict):
            raise InputError.at(key, f"'{parts[depth - 2]}' is a single value, with no parts")
        if depth == len(parts):
            data[index] = value
        else:
            data = data.setdefault(index, {}) if isinstance(data, dict) else data[index]
