"""Where the checklist's links lead, beyond the inputs panel."""

from functools import partial

from PySide6.QtGui import QAction, QCursor
from PySide6.QtWidgets import QMenu, QWidget

from gui.inputs.steps import LANES, PRODUCTS, SITES, STORES, TODAY
from gui.shell.workspace import Workspace


def route_steps(workspace: Workspace, import_stores: QAction) -> None:
    retailers = workspace.retailers
    adding = QMenu(workspace)
    adding.addActions([import_stores, retailers.add_town, retailers.add])

    def show(page: QWidget) -> None:
        workspace.bring_up(page)
        page.setFocus()

    def offer_stores() -> None:
        show(retailers)
        adding.popup(QCursor.pos())

    def offer_sources() -> None:
        """Open the menu of today's sources, for the selected retailers or else for all."""
        show(retailers)
        document = workspace.document
        if not len(document.selection):
            document.select(range(len(document.scenario.retailers)))
        retailers.sources.today.popup(QCursor.pos())

    workspace.inputs.checklist.lead_to(
        {
            STORES: offer_stores,
            TODAY: offer_sources,
            PRODUCTS: partial(show, workspace.products),
            SITES: partial(show, workspace.sites),
            LANES: workspace.show_lanes,
        }
    )
