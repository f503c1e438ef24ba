"""Tabs in two rows: the planner's questions, and the pages that answer each."""

from PySide6.QtWidgets import QTabWidget, QWidget

from gui.widgets.basics import with_role

Pages = dict[str, QWidget]


def tabs(name: str, pages: Pages) -> QTabWidget:
    made = QTabWidget()
    made.tabBar().setAccessibleName(name)
    for title, page in pages.items():
        made.addTab(page, title)
    made.setMinimumSize(360, 120)
    return made


def second_row(question: str, pages: Pages) -> QTabWidget:
    made = with_role(tabs(question, pages), "pages")
    with_role(made.tabBar(), "pages")
    return made


def turn_to(page: QWidget) -> None:
    """Bring a page to the front of its tabs, and those to the front of theirs."""
    holder = page.parentWidget()
    while holder is not None:
        if isinstance(holder, QTabWidget):
            for index in range(holder.count()):
                if (tab := holder.widget(index)) is not None and tab.isAncestorOf(page):
                    holder.setCurrentIndex(index)
        holder = holder.parentWidget()


def offer(row: QTabWidget, page: QWidget, wanted: bool) -> bool:
    """Show or hide a page's tab. True if it has just appeared."""
    index = row.indexOf(page)
    if wanted == row.isTabVisible(index):
        return False
    if row.currentIndex() == index:
        row.setCurrentIndex(0)
    row.setTabVisible(index, wanted)
    return wanted
