"""What the declaration of a setting or a column can say, beside its type, range and default."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any, Generic, Literal, Protocol, TypeVar

# The kind gives the unit. A "distance" and both rates convert between miles and km.
Kind = Literal[
    "money",
    "unit_money",
    "load_money",
    "load",
    "rate",
    "truck_rate",
    "days",
    "percent",
    "number",
    "distance",
    "whole",
    "text",
]
# A column may also hold a tick box, an x or y, an angle, demand, or a row of another table.
ColumnKind = Kind | Literal["flag", "position", "degrees", "demand", "reference"]
Value = float | str | bool | None
# The scenario, as a declaration's functions see it. A scenario is built on the schema, so the
# schema cannot import it. Each of its modules says in a protocol what its functions read.
S = TypeVar("S")
Condition = Callable[[S], bool]
Ends = Callable[[S], tuple[float, float]]


class Group(Enum):
    """The groups of the inputs panel, from the top. The values are their titles."""

    PRODUCT = "Product"
    DEMAND = "Demand"
    RESTOCKING = "Restocking"
    FREIGHT = "Freight"
    WAREHOUSES = "Warehouses"
    SUPPLIER = "Supplier"
    FEES = "Fees and fixed costs"
    UNITS = "Name and units"
    ADVANCED = "Advanced"

    @property
    def starts_open(self) -> bool:
        return self not in (Group.SUPPLIER, Group.FEES, Group.UNITS, Group.ADVANCED)


@dataclass(frozen=True)
class SwingSize:
    """A move by a share of the present value, or in `points`, since 20% of 0 would be nothing."""

    size: float
    points: bool = False


class WithKind(Protocol):
    """A scenario, as far as its kind of study goes."""

    @property
    def all_year(self) -> bool: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class _ForBothKinds:
    """What a setting or a column says about the difference between a season and a year."""

    if TYPE_CHECKING:

        @property
        def help(self) -> str: ...

    # Its help when restocking all year, if `help` suits only a season.
    yearly_help: str = ""
    # Whether it is an amount for the whole season or year, which switching between them scales.
    per_period: bool = False

    def help_for(self, scenario: WithKind) -> str:
        """Return the help that suits the scenario's kind of study."""
        return (scenario.all_year and self.yearly_help) or self.help


@dataclass(frozen=True, eq=False)
class Declared(_ForBothKinds, Generic[S]):
    """Makes a field a setting. The window, the report and the analyses all follow from it."""

    label: str
    kind: Kind
    help: str
    _: KW_ONLY
    # What an empty value means. A setting without it needs a value.
    blank: str = ""
    choices: Mapping[str | bool, str] = field(default_factory=dict)
    # Whether a choice suits the scenario.
    suits: Callable[[S, str | bool], bool] = lambda scenario, choice: True
    # Whether the scenario's other choices leave it any effect.
    applies: Condition[S] = lambda scenario: True

    # Its group in the panel, if not its section's, and whether it goes to the foot of that.
    group: Group | None = None
    last: bool = False
    # Whether the panel shows it, provided that it applies.
    shown: Condition[S] = lambda scenario: True
    # The name of its cell in the report, if not its section's prefix and its own key.
    excel_name: str = ""

    # Its value in a new scenario, if not the default.
    start: Value | Callable[[S], Value] = None
    # When it is marked as our sample: every study needs the planner's own figure for some, and
    # others matter only if they are set to something other than their default.
    sample: Literal["always", "if_set", "never"] = "never"

    # Whether the window's what-if offers it, and the break-even swings it, if it is a number.
    studied: bool = True
    # The range that a what-if suggests, if not from 0 to twice its value.
    what_if: Ends[S] | None = None
    # The range in which to look for its break-even, if one is wanted.
    break_even: Ends[S] | None = None
    # How far it is moved each way to see what the answer depends on.
    swing: SwingSize | None = SwingSize(0.2)


class Parts:
    """Declares the settings of a section whose class is used in several places, such as a leg."""

    def __init__(self, **declared: Declared[Any]) -> None:
        self.declared = declared


@dataclass(frozen=True, eq=False)
class DeclaredColumn(_ForBothKinds):
    """Makes a field a column of the sites, suppliers, products, lanes or retailers.

    The file, the checks, the window's table, the importer, the merge, Compare, the conversion of
    units and the report's sheet all follow from it. The field gives the range and the default,
    and `Since` gives the format that introduced it.
    """

    label: str
    kind: ColumnKind
    help: str
    _: KW_ONLY
    # What the window shows in an empty cell.
    blank: str = ""
    # Its heading in the window, in the report and in the importer, wherever that is not `label`.
    in_window: str = ""
    in_report: str = ""
    in_import: str = ""
    # The headings that the importer knows it by, beside its key and its label, with commas between.
    words: str = ""
    # Whether the importer of sites reads it.
    imported: bool = True
    # Whether the window's table of products leaves it out until some product states it.
    folded: bool = False
    # Whether the scenario's kind of study has any use for it.
    applies: Condition[Any] = lambda scenario: True


@dataclass(frozen=True, eq=False)
class Inherited:
    """Makes a field a column whose empty cells take the setting with this key.

    The column has that setting's label, kind, help and choices. `words` and `folded` mean what
    they do in `DeclaredColumn`.
    """

    setting: str
    _: KW_ONLY
    words: str = ""
    folded: bool = True
