"""The map of a scenario and one of its plans. The window drives it; the report takes a still."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from numpy.typing import ArrayLike, NDArray

from engine.analysis.near_optimal import LossMap
from engine.arrays import Flags, Floats, Ints
from engine.costing.geometry import wrap_longitude
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan, Warehouse
from engine.presentation import basemap
from engine.presentation.figures import label, new_figure
from engine.presentation.map_lanes import MapLanes
from engine.presentation.map_legend import direct_colour, draw_legend
from engine.presentation.palette import TERRITORIES, Palette
from engine.presentation.scene import NO_ROWS
from engine.presentation.scene import Scene as Scene
from engine.presentation.viewport import Viewport
from engine.presentation.warehouse_list import capacity_label
from engine.scenario.tables.design import DIRECT

_NAMED_UP_TO = 60
# Among more retailers than this, the names of towns could not be read.
_TOWNS_UP_TO = 800
_NUMBERED_UP_TO = 30
# A warehouse hides a site that is this near to it on the map.
_HIDDEN_PIXELS = 9
# So many suppliers, and so many warehouses, are named even where the map is crowded.
_ALWAYS_NAMED = 12
_SIZES = 6


class NetworkMap:
    """Draws on one figure. Sizes are in pixels at 100 dpi, whatever the screen's scaling.

    The `live` artists are those that change during a drag; `move` updates them in place.
    """

    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self.axes = axes = figure.add_axes((0, 0, 1, 1))
        axes.set(xticks=[], yticks=[], autoscale_on=False)
        axes.spines[:].set_visible(False)
        axes.xaxis.set_visible(False)
        axes.yaxis.set_visible(False)
        self._still: list[Artist] = []
        self._outbound = PathCollection([], facecolors="none", linewidths=0.8, alpha=0.4, zorder=2)
        self._inbound = LineCollection([], alpha=0.75, zorder=2.5)
        for lanes in (self._outbound, self._inbound):
            axes.add_collection(lanes, autolim=False)
        self._selection = self._markers("o", 13, 4, mfc="none", mew=1.8)
        self._dragged = self._markers("o", 8, 4.5)
        self._best_site = self._markers("D", 8, 5, mfc="none", mew=1.5)
        self._sites = self._markers("^", 9, 5)
        self._unavailable = self._markers("X", 9, 5)
        self._suppliers = self._markers("s", 10, 6)
        self._docks = self._markers("s", 18, 6)
        self._warehouses = axes.scatter([], [], marker="D", linewidths=1.3, zorder=7)
        self.live: list[Artist] = [
            *(self._outbound, self._inbound, self._selection, self._dragged),
            *(self._best_site, self._sites, self._unavailable, self._suppliers, self._docks),
            self._warehouses,
        ]
        self._colours: list[str] = []
        self._largest = 0.0
        self._lanes: MapLanes | None = None

    @property
    def size(self) -> tuple[float, float]:
        width, height = np.maximum(self.figure.get_size_inches() * 100, 50)
        return float(width), float(height)

    def fit(self, scene: Scene) -> Viewport:
        return Viewport.fitting(scene.places(), scene.scenario.geographic, self.size)

    def pixels(self, view: Viewport, points: ArrayLike) -> Floats:
        """Convert places to their positions in pixels, from the figure's lower left corner."""
        return (view.shown(points) - view.box(self.size)[0]) / view.steps

    def show(self, scene: Scene, view: Viewport, plain: bool = False) -> None:
        """Rebuild everything. A `plain` map has no labels."""
        axes, size, palette = self.axes, self.size, scene.palette
        for artist in self._still:
            artist.remove()
        low, high = view.box(size)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        self._colours = _territory_colours(scene)
        self._still = basemap.draw_ground(axes, view, size, scene.numbers, palette)
        self._still += self._draw_retailers(scene, view)
        self._still += basemap.draw_scale_bar(
            axes, view, size, scene.scenario.distance.unit, scene.numbers, palette
        )
        if scene.region is not None:
            self._still += self._draw_region(scene.region, view, palette)
        if not plain:
            self._still += self._draw_names(scene, view)
            if size[1] > 200:  # it would cover too much of a smaller map
                self._still.append(draw_legend(axes, scene, size[0], self._lanes_of(scene.plan)))
        self.move(scene, view)

    def move(self, scene: Scene, view: Viewport) -> None:
        scenario, plan, palette = scene.scenario, scene.plan, scene.palette
        retailers = scenario.retailers
        suppliers = view.shown([supplier.point for supplier in scenario.suppliers])
        self._suppliers.set(data=suppliers.T, color=palette.ink, mec=palette.surface)
        barred = view.shown([site.point for site in scenario.sites if not site.available])
        self._unavailable.set(data=barred.T, color=palette.bad, mec=palette.surface)
        sites = view.shown([site.point for site in scenario.sites if site.available])
        self._sites.set(data=sites.T, color=palette.colour(PlanKind.OWN_SITE), mec=palette.surface)
        rows = _ringed(scene)
        chosen = view.shown(np.column_stack([retailers["x"][rows], retailers["y"][rows]]))
        thin = len(rows) > _NAMED_UP_TO and self._largest < 5  # bold rings would merge
        self._selection.set(data=chosen.T, mec=palette.accent, mew=0.6 if thin else 1.8)
        self._selection.set_markersize(self._largest + (2 if thin else 5))
        self._dragged.set(data=chosen.T, color=palette.accent, mec=palette.surface)
        self._dragged.set(visible=bool(len(scene.dragged)), ms=8 if len(rows) < 100 else 3)
        self._best_site.set(
            data=view.shown(scene.best_site or []).T, mec=palette.colour(PlanKind.WAREHOUSE)
        )

        warehouses = view.shown([warehouse.point for warehouse in plan.warehouses] if plan else [])
        direct = direct_colour(scene)
        colours = np.array([*self._colours_for(len(warehouses), palette), direct])
        # Under a warehouse, a supplier gets a larger square, which keeps both in sight.
        gaps = np.abs(warehouses[:, None] - suppliers) / view.steps
        docks = suppliers[(gaps.max(axis=2) < 5).any(axis=0)]
        self._docks.set(data=docks.T, color=palette.ink, mec=palette.surface)
        numbered = 1 < len(warehouses) <= _NUMBERED_UP_TO
        sizes = [115 if numbered else 95 if len(warehouses) < 2 else 30]
        own = colours[:-1].tolist()
        face, edge = (palette.ink, own) if numbered else (own, palette.surface)
        self._warehouses.set(offsets=warehouses, sizes=sizes, facecolor=face, edgecolor=edge)
        self._warehouses.set_linewidth(2 if numbered else 1.2)
        self._move_lanes(scene, view, colours)

    def _move_lanes(self, scene: Scene, view: Viewport, colours: NDArray[np.str_]) -> None:
        """Lay the plan's lanes. `colours` has one for each warehouse, and last that of direct."""
        used, retailers = self._lanes_of(scene.plan), scene.scenario.retailers
        if used is None:
            self._inbound.set_segments([])
            self._outbound.set_paths([])
            return
        suppliers = view.shown([supplier.point for supplier in scene.scenario.suppliers])
        warehouses = view.shown([warehouse.point for warehouse in used.plan.warehouses])
        self._inbound.set_segments([[suppliers[s], warehouses[w]] for s, w in used.inbound])
        count = len(used.inbound)
        width = 2 if count < 2 else 1 if count < 12 else 0.3
        self._inbound.set(color=scene.palette.ink, linewidth=width)
        selected = _ringed(scene)[:20]
        delivered, (shippers, shipped) = used.delivered(selected), used.direct(selected).T
        rows = np.r_[delivered, shipped]
        ends = view.shown(np.column_stack([retailers["x"][rows], retailers["y"][rows]]))
        depots = used.plan.assignment[delivered]
        lanes = np.stack([np.vstack([warehouses[depots], suppliers[shippers]]), ends], axis=1)
        sources = np.r_[depots, np.full(len(shipped), DIRECT)]  # its colour comes last
        # One path for each colour is much quicker to build and draw than one for each lane.
        shades = np.unique(colours[sources]).tolist()
        groups = (lanes[colours[sources] == shade] for shade in shades)
        strokes = [Path.MOVETO, Path.LINETO]
        self._outbound.set_paths([Path(g.reshape(-1, 2), np.tile(strokes, len(g))) for g in groups])
        self._outbound.set_edgecolor(shades)

    def _lanes_of(self, plan: Plan | None) -> MapLanes | None:
        """The lanes to draw for a plan. They are remembered between the frames of a drag."""
        if plan is None:
            self._lanes = None
        elif self._lanes is None or self._lanes.plan is not plan:
            self._lanes = MapLanes(plan)
        return self._lanes

    def _within(self, pixels: Floats, margin: float) -> Flags:
        (x, y), (width, height) = pixels.T, self.size
        return (x > -margin) & (x < width + margin) & (y > -margin) & (y < height + margin)

    def _colours_for(self, count: int, palette: Palette) -> list[str]:
        return (self._colours + [palette.colour(PlanKind.WAREHOUSE)] * count)[:count]

    def _markers(self, shape: str, size: float, layer: float, **style: Any) -> Line2D:
        line = Line2D(
            [], [], marker=shape, ms=size, linestyle="", zorder=layer, **{"mew": 1.2, **style}
        )
        return self.axes.add_line(line)

    def _draw_retailers(self, scene: Scene, view: Viewport) -> list[Artist]:
        """Draw the retailers with one artist for each size and colour, which is the quickest."""
        retailers, palette = scene.scenario.retailers, scene.palette
        points = retailers.points
        pixels = self.pixels(view, points)
        seen = self._within(pixels, margin=20)
        room_each = self.size[0] * self.size[1] / max(int(seen.sum()), 1)
        self._largest = largest = float(np.clip(0.36 * room_each**0.4, 2.2, 13))
        seen[scene.dragged] = False
        rows = np.flatnonzero(seen)
        if len(rows) > 5_000:  # markers on the same few pixels would only be drawn over
            step = 2 if len(rows) < 30_000 else 3
            across, up = ((pixels[rows] + 20) / step).astype(np.intp).T
            last_in_cell = np.full((across.max() + 1, up.max() + 1), -1)
            last_in_cell[across, up] = rows
            rows = last_in_cell[last_in_cell >= 0]
        top = float(retailers["mean"].max(initial=0)) or 1.0
        grades = np.clip(np.ceil(_SIZES * np.sqrt(retailers["mean"][rows] / top)), 2, _SIZES)
        shades = [palette.muted]
        tints = np.zeros(len(rows), dtype=np.intp)
        if scene.plan is not None and self._colours:
            shades += list(dict.fromkeys(self._colours))
            tints = np.array([*map(shades.index, self._colours), 0])[scene.plan.assignment[rows]]
        shown, artists = view.shown(points[rows]), []
        for group in np.unique(grades * 100 + tints)[::-1]:
            grade, tint = divmod(int(group), 100)
            edge = 0.7 if largest > 5 else 0
            line = self._markers(
                "o", largest * grade / _SIZES, 3, color=shades[tint], mec=palette.surface, mew=edge
            )
            line.set_data(shown[grades * 100 + tints == group].T)
            artists.append(line)
        locked = ~np.isnan(retailers["locked"][rows])
        if locked.any():
            side, edge = (largest + 3, 0.8) if largest > 5 else (largest + 1.5, 0.4)
            frames = self._markers("s", side, 3.1, mfc="none", mec=palette.ink, mew=edge)
            frames.set_data(shown[locked].T)
            artists.append(frames)
        return list(artists)

    def _draw_region(self, region: LossMap, view: Viewport, palette: Palette) -> list[Artist]:
        if region.losses.min() >= region.amount:
            return []
        x = region.x
        if view.geographic:
            x = x + wrap_longitude(x.mean(), view.meridian) - x.mean()
        levels = [float(region.losses.min()) - 1, region.amount]
        return [
            self.axes.contourf(
                x, region.y, region.losses, levels, colors=[palette.good], alpha=0.28, zorder=3.2
            )
        ]

    def _draw_numbers(
        self, warehouses: Sequence[Warehouse], view: Viewport, palette: Palette
    ) -> list[Artist]:
        """Number the warehouses, if there are several and not too many."""
        look = {"color": palette.surface, "size": "x-small", "weight": "bold", "zorder": 7.5}
        artists: list[Artist] = []
        for warehouse in warehouses if 1 < len(warehouses) <= _NUMBERED_UP_TO else ():
            x, y = view.shown(warehouse.point)[0]
            artists.append(
                self.axes.text(x, y, str(warehouse.number), look, ha="center", va="center_baseline")
            )
        return artists

    def _draw_names(self, scene: Scene, view: Viewport) -> list[Artist]:
        scenario, palette, room = scene.scenario, scene.palette, basemap.LabelRoom(self.size)
        retailers = scenario.retailers
        room.reserve(0, 0, 2 * 520, 2 * 34)  # the legend
        room.reserve(self.size[0], 0, 2 * 130, 2 * 46)  # the scale bar
        pixels = self.pixels(view, retailers.points)
        seen = self._within(pixels, margin=0)
        seen[scene.dragged] = False
        rows = np.flatnonzero(seen) if seen.sum() <= _NAMED_UP_TO else NO_ROWS
        warehouses = scene.plan.warehouses if scene.plan else ()
        in_use = {warehouse.point for warehouse in warehouses}
        foremost = {site.point: site.name for site in scenario.sites if site.point in in_use}
        foremost |= scene.landmarks
        sites = [(name, point) for point, name in foremost.items()]
        # Beside a warehouse that hides it, an unused site's name would pass for the warehouse's.
        marks = self.pixels(view, list(in_use)) if in_use else np.zeros((0, 2))
        sites += [
            (site.name, site.point)
            for site in scenario.sites
            if site.point not in foremost
            and not (
                np.abs(marks - self.pixels(view, site.point)).max(axis=1) < _HIDDEN_PIXELS
            ).any()
        ]
        named = [(supplier.name, supplier.point, "bold") for supplier in scenario.suppliers]
        named += [(name, point, "bold") for name, point in sites[:30]]
        uses = [
            (use, each.point, "bold")
            for each in warehouses[:_NUMBERED_UP_TO]
            if (use := capacity_label(each, scene.numbers))
        ]
        use_ranks = range(len(named), len(named) + len(uses))
        named += uses
        for row in rows[np.argsort(-retailers["mean"][rows], kind="stable")]:
            if scene.landmarks.get(retailers.point(row)) != retailers["name"][row]:
                named.append((retailers["name"][row], retailers.point(row), "normal"))
        for x, y in self.pixels(
            view, [point for _, point, _ in named] + [w.point for w in warehouses[:_NUMBERED_UP_TO]]
        ):
            room.reserve(x, y, 14, 18)
        artists = self._draw_numbers(warehouses, view, palette)
        for rank, (name, point, weight) in enumerate(named):
            text, (x, y) = label(name), self.pixels(view, point)[0]
            is_supplier = rank < len(scenario.suppliers) <= _ALWAYS_NAMED
            in_sight = bool(self._within(np.array([[x, y]]), margin=0)[0])
            is_foremost = 0 <= rank - len(scenario.suppliers) < len(foremost) <= _ALWAYS_NAMED
            is_needed = is_supplier or is_foremost or rank in use_ranks
            offset = room.beside(x, y, text, in_sight and is_needed)
            if offset is not None:
                at = view.shown(point)[0] + view.steps * offset
                style: dict[str, Any] = {
                    "color": palette.ink,
                    "weight": weight,
                    "size": "small",
                    "zorder": 8,
                }
                if rank in use_ranks or (weight == "bold" and len(retailers) > _NAMED_UP_TO):
                    style["bbox"] = {
                        "color": palette.surface,
                        "alpha": 0.8,
                        "boxstyle": "round,pad=0.1",
                    }
                artists.append(self.axes.text(at[0], at[1], text, style, ha="center", va="center"))
        sparse = not len(rows) or view.per_pixel < 0.02 or len(retailers) < 4
        if view.geographic and sparse and seen.sum() < _TOWNS_UP_TO:
            artists += basemap.draw_towns(self.axes, view, room, retailers["name"][rows], palette)
        return artists


def map_figure(
    scene: Scene, width_in: float, height_in: float, view: Viewport | None = None
) -> Figure:
    """A still of the map, fitted to the scene unless a view is given."""
    drawing = NetworkMap(new_figure(width_in, height_in))
    drawing.show(replace(scene, selected=NO_ROWS), view or drawing.fit(scene))
    return drawing.figure


def _ringed(scene: Scene) -> Ints:
    """The selected retailers that are marked on the map: all, or about a thousand of them."""
    return scene.selected[:: len(scene.selected) // 1000 + 1]


def _territory_colours(scene: Scene) -> list[str]:
    """A colour for each warehouse of a network, which it keeps as long as its number."""
    if scene.plan is None or not scene.has_territories:
        return []
    return [TERRITORIES[(number - 1) % len(TERRITORIES)] for number in scene.plan.design.numbers]
