"""The colours of the window, the charts and the report."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.plans.kinds import PlanKind

# The first nine, from Okabe and Ito's set and Paul Tol's, stay distinct for colour-blind readers.
TERRITORIES = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"),
    *("#d55e00", "#999933", "#aa4499", "#44aa99"),
    *("#7a68d6", "#cc6677", "#117733", "#b8860b", "#a6365f"),
    *("#7fb800", "#8c613c", "#e8579b", "#4f7f96"),
)


@dataclass(frozen=True)
class Palette:
    window: str
    surface: str
    ink: str
    muted: str
    line: str
    accent: str
    accent_soft: str
    good: str
    bad: str
    bad_soft: str
    caution: str
    caution_soft: str
    sea: str
    land: str
    border: str
    plans: Mapping[PlanKind, str]

    def colour(self, name: str) -> str:
        """The colour of a kind of plan, or the one in the field of that name."""
        return self.plans[PlanKind(name)] if name in self.plans else str(getattr(self, name))


LIGHT = Palette(
    window="#f3f5f7",
    surface="#ffffff",
    ink="#1b2733",
    muted="#5c6b7a",
    line="#d9dfe5",
    accent="#0b6bb3",
    accent_soft="#dfeefa",
    good="#0a7d5c",
    bad="#c2410c",
    bad_soft="#fde8de",
    caution="#7a5200",
    caution_soft="#fff4d6",
    sea="#dce9f2",
    land="#fafaf7",
    border="#b4bdc5",
    plans={
        PlanKind.TODAY: "#5b5670",
        PlanKind.DIRECT: "#d98e04",
        PlanKind.WAREHOUSE: "#0b6bb3",
        PlanKind.BEST_RETAILER: "#b8609a",
        PlanKind.NEAREST_RETAILER: "#56b4e9",
        PlanKind.OWN_SITE: "#6b7f1a",
        PlanKind.NETWORK: "#009e73",
    },
)

DARK = Palette(
    window="#171c22",
    surface="#20272f",
    ink="#e6ebf0",
    muted="#9ba8b5",
    line="#37424d",
    accent="#5db2f5",
    accent_soft="#23405a",
    good="#4fd1a5",
    bad="#ff9466",
    bad_soft="#4d2a1c",
    caution="#f2cd73",
    caution_soft="#3d3318",
    sea="#141e29",
    land="#29313a",
    border="#566371",
    plans={
        PlanKind.TODAY: "#b9b3d1",
        PlanKind.DIRECT: "#f0b13c",
        PlanKind.WAREHOUSE: "#5db2f5",
        PlanKind.BEST_RETAILER: "#e095c5",
        PlanKind.NEAREST_RETAILER: "#a5dcf7",
        PlanKind.OWN_SITE: "#bccf5e",
        PlanKind.NETWORK: "#4fd1a5",
    },
)
