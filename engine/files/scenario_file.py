"""The scenario file: UTF-8 JSON, with one retailer to a line."""

import json
import os
from collections import Counter
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.files.disk import read_bytes, write_bytes
from engine.scenario.scenario import Scenario

SUFFIX = ".depotwise"
SCENARIO_SUFFIXES = (SUFFIX, ".json")
TABLE_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt")


def read_scenario(path: Path) -> Scenario:
    data, place = read_bytes(path), str(path)
    try:
        # json detects UTF-16 and a byte-order mark, both of which Notepad may add.
        contents = json.loads(data, object_pairs_hook=_without_repeats)
    except UnicodeDecodeError:
        raise InputError.at(place, f"is not UTF-8 text. {_hint(path)}".strip()) from None
    except json.JSONDecodeError as error:
        cut_short = not error.doc[error.pos :].strip() or error.msg.startswith("Unterminated")
        reason = "it ends too soon, so it may have been cut short" if cut_short else error.msg
        message = f"is not a valid scenario ({reason}). {_hint(path)}".strip()
        raise InputError.at(
            f"{place}, line {error.lineno}, column {error.colno}", message
        ) from None
    except RecursionError:
        raise InputError.at(place, "is nested too deeply to be a scenario") from None
    except InputError:
        raise
    except ValueError:
        raise InputError.at(place, "holds a number with too many digits") from None
    return Scenario.from_dict(contents)


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file. If that fails with `OSError`, the old file is left whole."""
    write_bytes(Path(path), scenario_text(scenario).encode("utf-8"))


def scenario_text(scenario: Scenario) -> str:
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    entries = []
    for key, value in scenario.to_dict().items():
        if isinstance(value, list) and value:
            items = ",\n".join(f"    {encode(item)}" for item in value)
            entries.append(f'  "{key}": [\n{items}\n  ]')
        else:
            entries.append(f'  "{key}": {encode(value)}')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values = dict(pairs)
    if len(values) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError.at(key, "is given twice in one object, so its value is unclear")
    return values


def _hint(path: Path) -> str:
    if path.suffix.lower() in SCENARIO_SUFFIXES:
        return ""
    return "If it is a store list, import it instead."
