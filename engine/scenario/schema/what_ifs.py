"""The named what-ifs of a scenario. They hold changes to it, and so follow its later edits."""

from typing import Annotated

from pydantic import Field

from engine.scenario.schema.base import MAX_MAGNITUDE, Section, Text
from engine.scenario.schema.formats import Since

MAX_WHAT_IFS = 12
MAX_CHANGES = 12
MAX_NAME = 60
# The lists whose entries a change may name, and what one entry is called.
NAMED_TABLES = {"products": "product", "sites": "site", "suppliers": "supplier"}
# The key of the change that takes a site away. It needs no value.
SITE_LOST = "sites.available"


class Change(Section):
    """One input, which is set to `value`, or multiplied by it if `scaled`.

    The key of a product's, a site's or a supplier's figure has no row, as in `products.price`.
    Its owner is named in `of`, so no change to the order of a list can point it at another.
    """

    key: Annotated[str, Field(max_length=1100)]
    of: Annotated[Text, Since(3)] = ""
    value: Annotated[float, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)] = 0.0
    scaled: Annotated[bool, Since(3)] = False
    # Whether its owner was deleted or got a namesake. A later one of that name is then not taken.
    orphaned: Annotated[bool, Since(3)] = False

    @property
    def table(self) -> str:
        """The list that holds its owner, or "" for an input of the whole study."""
        first = self.key.partition(".")[0]
        return first if first in NAMED_TABLES else ""

    def key_at(self, row: int) -> str:
        """Return the scenario's key for this figure of the owner in a row, if it has an owner."""
        return self.key.replace(".", f".{row}.", 1) if self.table else self.key


class WhatIf(Section):
    name: Annotated[str, Field(min_length=1, max_length=MAX_NAME)]
    changes: Annotated[
        tuple[Change, ...], Field(strict=False, min_length=1, max_length=MAX_CHANGES)
    ]
