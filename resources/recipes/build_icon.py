"""Rebuild the Windows icon from icons/depotwise.svg.

uv run python -m resources.recipes.build_icon
"""

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

import resources

if __name__ == "__main__":
    drawn = QImage(256, 256, QImage.Format.Format_RGBA8888)
    drawn.fill(0)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(resources.FOLDER / "icons" / "depotwise.svg")).render(painter)
    picture = Image.frombytes("RGBA", (256, 256), bytes(drawn.constBits()))
    picture.save(resources.FOLDER / "packaging" / "depotwise.ico")
