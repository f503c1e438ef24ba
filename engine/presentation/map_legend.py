"""The key to the map's symbols."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from engine.plans.kinds import PlanKind
from engine.presentation.map_lanes import MapLanes
from engine.presentation.scene import Scene
from engine.scenario.tables.design import DIRECT


def direct_colour(scene: Scene) -> str:
    """The colour of direct lanes. It is grey among territories, so as not to pass for one."""
    return scene.palette.muted if scene.has_territories else scene.palette.colour(PlanKind.DIRECT)


def draw_legend(axes: Axes, scene: Scene, width: float, lanes: MapLanes | None) -> Artist:
    palette, plan = scene.palette, scene.plan
    entries = [
        ("Supplier", "s", palette.ink),
        ("Retailer, sized by demand", "o", palette.muted),
    ]
    if plan is not None and plan.warehouses:
        entries.append(("Warehouse", "D", palette.colour(PlanKind.WAREHOUSE)))
        direct = plan.assignment == DIRECT
        fates = {"shipped direct": direct & ~plan.unstocked, "not stocked": plan.unstocked}
        if shown := [fate for fate, rows in fates.items() if rows.any()]:
            entries[1] = (f"Retailer {' or '.join(shown)}", "o", palette.muted)
    if scene.scenario.sites:
        entries.append(("My site", "^", palette.colour(PlanKind.OWN_SITE)))
    if not all(site.available for site in scene.scenario.sites):
        entries.append(("Not available", "X", palette.bad))
    handles: list[Artist] = [
        Line2D([], [], marker=shape, color=colour, linestyle="", ms=6, label=name)
        for name, shape, colour in entries
    ]
    if scene.scenario.retailers.has("locked"):
        frame: dict[str, Any] = {"mfc": "none", "mec": palette.ink, "mew": 0.8}
        handles.append(Line2D([], [], marker="s", linestyle="", ms=7, label="Locked", **frame))
    if scene.best_site is not None:
        hollow: dict[str, Any] = {"mfc": "none", "mec": palette.colour(PlanKind.WAREHOUSE)}
        handles.append(
            Line2D([], [], marker="D", linestyle="", ms=5, label="Best warehouse site", **hollow)
        )
    if scene.region is not None:
        name = f"Within {scene.numbers.money(scene.region.amount)} of the best"
        handles.append(Patch(color=palette.good, alpha=0.3, linewidth=0, label=name))
    if lanes is not None and lanes.bypassing:
        handles.append(Line2D([], [], color=direct_colour(scene), lw=0.8, label="Sent direct"))
    if lanes is not None and lanes.thinned:
        handles.append(Line2D([], [], color=palette.muted, lw=0.8, label="Some of the lanes"))
    legend = axes.legend(
        handles=handles,
        loc="lower left",
        ncols=max(1, int((width - 140) // 125)),
        fontsize="small",
        labelcolor=palette.ink,
        facecolor=palette.surface,
        edgecolor=palette.line,
        framealpha=0.9,
        borderaxespad=0.8 if scene.scenario.geographic else 2.2,
        columnspacing=1.0,
        handlelength=1.2,
        handletextpad=0.4,
    )
    legend.set_zorder(10)
    return legend
