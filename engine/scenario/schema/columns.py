"""The declared columns of the five tables, gathered by key for every outlet."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import methodcaller
from typing import Any, get_type_hints

from pydantic.fields import FieldInfo

from engine.scenario.schema.declaration import DeclaredColumn, Inherited
from engine.scenario.schema.formats import since
from engine.scenario.schema.places import AXES, OwnSite, RetailerRow, Supplier, axis_keys
from engine.scenario.schema.products import Product
from engine.scenario.schema.root import declaration_of
from engine.scenario.schema.sourcing import LaneRow


@dataclass(frozen=True, eq=False, kw_only=True)
class TableColumn(DeclaredColumn):
    """A column's declaration, with what its field adds to it. Every heading is filled in."""

    key: str
    # The format that introduced it, or 1 if it is as old as its table.
    since: int
    # The value of an empty cell.
    default: Any
    # The type and range that a cell is checked against.
    cell_type: Any
    # The key of the setting that an empty cell takes, if any, and that setting's choices.
    setting: str = ""
    choices: Mapping[str | bool, str] = field(default_factory=dict)

    @property
    def is_figure(self) -> bool:
        """Whether it holds a number that may be left out, unlike a coordinate or demand."""
        return self.kind not in ("text", "flag", "position", "degrees", "demand", "reference")

    def is_stated_by(self, entries: tuple[Any, ...]) -> bool:
        """Whether any of these sites, suppliers or products has other than the default."""
        return any(getattr(entry, self.key) != self.default for entry in entries)


TableColumns = Mapping[str, TableColumn]


def _gathered(fields: Mapping[str, FieldInfo]) -> TableColumns:
    return {
        key: _completed(key, info, mark)
        for key, info in fields.items()
        for mark in info.metadata
        if isinstance(mark, DeclaredColumn | Inherited)
    }


def _completed(key: str, info: FieldInfo, mark: DeclaredColumn | Inherited) -> TableColumn:
    inherited: dict[str, Any] = {}
    if isinstance(mark, Inherited):
        usual = declaration_of(mark.setting)
        inherited = {"setting": mark.setting, "choices": usual.choices}
        mark = DeclaredColumn(
            usual.label,
            usual.kind,
            usual.help,
            yearly_help=usual.yearly_help,
            words=mark.words,
            folded=mark.folded,
            applies=methodcaller("policy_reads", mark.setting),
        )
    headed = replace(
        mark,
        in_window=mark.in_window or mark.label,
        in_report=mark.in_report or mark.label,
        in_import=mark.in_import or mark.label,
    )
    return TableColumn(
        **vars(headed),
        **inherited,
        key=key,
        since=since(info),
        default=None if info.is_required() else info.default,
        cell_type=info.rebuild_annotation(),
    )


def _fields_of(row: type) -> dict[str, FieldInfo]:
    """Describe the keys of a typed dict as pydantic describes the fields of a model."""
    hints = get_type_hints(row, include_extras=True)
    declared = {key: hint for key, hint in hints.items() if hasattr(hint, "__metadata__")}
    return {key: FieldInfo.from_annotation(hint) for key, hint in declared.items()}


SITE_COLUMNS = _gathered(OwnSite.model_fields)
SUPPLIER_COLUMNS = _gathered(Supplier.model_fields)
PRODUCT_COLUMNS = _gathered(Product.model_fields)
# A lane's figures. Its ends are no columns of their own in the window or in the importer.
LANE_COLUMNS = _gathered(_fields_of(LaneRow))
RETAILER_COLUMNS = _gathered(_fields_of(RetailerRow))
# The columns of each table, under its key in a file.
TABLES = {
    "sites": SITE_COLUMNS,
    "suppliers": SUPPLIER_COLUMNS,
    "products": PRODUCT_COLUMNS,
    "lanes": LANE_COLUMNS,
    "retailers": RETAILER_COLUMNS,
}
# The figures that a product may state, and the setting that stands in for each when it does not.
PRODUCT_SETTINGS = {key: each.setting for key, each in PRODUCT_COLUMNS.items() if each.setting}


def for_map(columns: TableColumns, geographic: bool) -> TableColumns:
    """Leave out the pair of coordinates that this kind of map does not use."""
    return {key: each for key, each in columns.items() if key not in axis_keys(not geographic)}


def for_study(columns: TableColumns, scenario: object) -> TableColumns:
    """Leave out the columns that play no part in the scenario's kind of study."""
    return {key: each for key, each in columns.items() if each.applies(scenario)}


def beyond_place(columns: TableColumns) -> TableColumns:
    """Leave out the name and the coordinates."""
    return {key: each for key, each in columns.items() if key not in ("name", *AXES)}
