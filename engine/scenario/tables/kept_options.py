"""The options that a scenario keeps: the best design found for each of several requests."""

import base64
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from engine.arrays import Ints
from engine.scenario.schema.formats import Contents
from engine.scenario.schema.sourcing import InfeasibleContents, Status
from engine.scenario.tables.design import Design
from engine.scenario.tables.inputs import Inputs
from engine.scenario.tables.kept_plan import digest

AnyInputs = TypeVar("AnyInputs", bound=Inputs)
# A file holds each source as a whole number of two bytes.
_PACKED = np.dtype("<i2")


class Request(NamedTuple):
    """The two settings of `network` in which the options differ."""

    warehouses: int | Literal["auto"]
    max_changes: int | None

    @classmethod
    def of(cls, scenario: Inputs) -> "Request":
        """The scenario's own request. One that asks for no network leaves the number open."""
        wanted = scenario.network.warehouses
        return cls("auto" if wanted is None else wanted, scenario.network.max_changes)


def asking(scenario: AnyInputs, request: Request) -> AnyInputs:
    """Return the scenario with this request in place of its own."""
    network = scenario.network.model_copy(update=request._asdict())
    return scenario.model_copy(update={"network": network})


class OptionKey(NamedTuple):
    """An option has exactly so many `warehouses`, or else makes at most so many `changes`."""

    warehouses: int | None = None
    changes: int | None = None

    def request(self, scenario: Inputs) -> Request:
        """The scenario's own request, but for the setting that this option fixes."""
        own = Request.of(scenario)
        if self.warehouses is None:
            return own._replace(max_changes=self.changes)
        return own._replace(warehouses=self.warehouses)

    def digest(self, scenario: Inputs) -> str:
        """A fingerprint of everything that decides which network is best for this option."""
        return digest(asking(scenario, self.request(scenario)))

    def contents(self) -> Contents:
        return {"changes": self.changes} if self.warehouses is None else {"count": self.warehouses}


@dataclass(frozen=True, eq=False)
class KeptOption:
    """What the search for one option found: a design, or else why the option is `infeasible`.

    That holds only while its key's `digest` still gives `inputs`.
    """

    key: OptionKey
    inputs: str
    design: Design | None = None
    status: Status = "best_found"
    bound: float | None = None
    infeasible: InfeasibleContents | None = None

    def is_for(self, scenario: Inputs) -> bool:
        return self.inputs == self.key.digest(scenario)

    def contents(self, scenario: Inputs) -> Contents:
        data = self.key.contents() | {"inputs": self.inputs}
        if self.design is None:
            return data | {"infeasible": self.infeasible}
        design = self.design.fitted(scenario)
        plan = {"warehouses": design.warehouse_rows(scenario), "sources": packed(design.sources)}
        return data | {"plan": plan | {"status": self.status, "bound": self.bound}}

    @classmethod
    def from_contents(cls, scenario: Inputs, data: Mapping[str, Any]) -> "KeptOption":
        """Read checked contents. Raise ValueError if the sources do not suit the scenario."""
        key = OptionKey(
            *(int(data[name]) if name in data else None for name in ("count", "changes"))
        )
        if (plan := data.get("plan")) is None:
            return cls(key, data["inputs"], infeasible=data["infeasible"])
        sites = Design.sites_from(scenario, plan["warehouses"])
        sources = unpacked(plan["sources"], len(scenario.retailers), len(sites))
        design = Design(sites, scenario.retailers.ids, sources)
        return cls(key, data["inputs"], design, plan["status"], plan["bound"])


@dataclass(frozen=True, eq=False)
class KeptOptions:
    """The saved options. They are `complete` unless their search was cut short."""

    entries: tuple[KeptOption, ...]
    complete: bool = True

    def with_designs(self, change: Callable[[Design], Design]) -> "KeptOptions":
        entries = (replace(e, design=e.design and change(e.design)) for e in self.entries)
        return replace(self, entries=tuple(entries))

    def restated(self, before: Inputs, after: Inputs) -> "KeptOptions":
        """Let what was found for `before` hold for `after`, the same study in other units."""
        entries = (
            replace(each, inputs=each.key.digest(after) if each.is_for(before) else "")
            for each in self.entries
        )
        return replace(self, entries=tuple(entries))

    def contents(self, scenario: Inputs) -> Contents:
        return {"complete": self.complete, "entries": [e.contents(scenario) for e in self.entries]}


def packed(sources: Ints) -> str:
    """Write sources as short text, since a file holds a list of them for every option.

    >>> unpacked(packed(np.array([0, -1, 2])), retailers=3, warehouses=3).tolist()
    [0, -1, 2]
    """
    return base64.b64encode(zlib.compress(sources.astype(_PACKED).tobytes())).decode("ascii")


def unpacked(text: str, retailers: int, warehouses: int) -> Ints:
    """Read what `packed` wrote. Raise ValueError unless it gives every retailer a source."""
    longest = (retailers + 1) * _PACKED.itemsize
    try:
        raw = zlib.decompressobj().decompress(base64.b64decode(text), longest)
    except zlib.error as error:
        raise ValueError("The sources are damaged.") from error
    sources = np.frombuffer(raw, _PACKED).astype(np.intp)
    if len(sources) != retailers or ((sources < -1) | (sources >= warehouses)).any():
        raise ValueError("The sources are for other retailers or warehouses.")
    return sources
