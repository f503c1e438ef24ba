"""The formats of scenario files: we read every one, and write the lowest that holds a scenario.

A key that a later format added is declared with `Since`, and has a default that means what older
files meant. It is written only when it differs from that, so older releases open the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from engine.errors import Fault, InputError

# The newest format.
FORMAT = 3

# A file's contents, as JSON holds them.
Contents = dict[str, Any]

# For a format, the step that turns its unchecked contents into those of the next. Only a key that
# moves or changes its meaning needs one.
MIGRATIONS: dict[int, Callable[[Contents], Contents]] = {}


@dataclass(frozen=True)
class Since:
    """Marks a key with the format that introduced it."""

    format: int


def since(field: FieldInfo) -> int:
    return next((mark.format for mark in field.metadata if isinstance(mark, Since)), 1)


def lowest_format(value: object) -> int:
    """The lowest format that holds a section, or a list of them."""
    if isinstance(value, tuple):
        return max(map(lowest_format, value), default=1)
    if not isinstance(value, BaseModel):
        return 1
    fields = type(value).model_fields
    formats = [max(since(fields[key]), lowest_format(part)) for key, part in stated(value).items()]
    return max(formats, default=1)


def stated(section: BaseModel) -> dict[str, Any]:
    """The values that a file must state: all of format 1, and the later ones that are in use."""
    return {
        key: getattr(section, key)
        for key, field in type(section).model_fields.items()
        if not field.exclude
        and (
            since(field) == 1
            or getattr(section, key) != field.get_default(call_default_factory=True)
        )
    }


def upgraded(contents: Contents) -> tuple[Contents, list[Fault]]:
    """A file's contents in the newest format, without the `format` key, and that key's faults."""
    version = contents.get("format")
    rest = {key: value for key, value in contents.items() if key != "format"}
    if version is None:
        return rest, [Fault("format", "is missing")]
    if type(version) in (int, float) and version > FORMAT:
        message = f"this file is format {version}, from a newer Depotwise. Please update."
        raise InputError.at("format", message)
    if version not in range(1, FORMAT + 1) or version is True:
        return rest, [Fault("format", f"must be from 1 to {FORMAT}")]
    for older in range(int(version), FORMAT):
        if older in MIGRATIONS:
            rest = MIGRATIONS[older](rest)
    return rest, []
