"""Keeps a workbook's pictures in their true proportions.

XlsxWriter ties both corners of a picture to cells, so it stretches wherever fonts or the screen's
scaling make the columns wider. It offers no way to tie only one, which the file format allows.
"""

import io
import re
import zipfile

_ANCHOR = re.compile(r"<xdr:twoCellAnchor\b[^>]*>(.*?)</xdr:twoCellAnchor>", re.DOTALL)
_FAR_CORNER = re.compile(r"<xdr:to>.*?</xdr:to>", re.DOTALL)
_SIZE = re.compile(r'<a:ext (cx="\d+" cy="\d+")/>')


def with_rigid_pictures(workbook: bytes) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(buffer, "w") as new:
        for entry in old.infolist():
            data = old.read(entry)
            if entry.filename.startswith("xl/drawings/drawing"):
                data = _ANCHOR.sub(_by_one_corner, data.decode()).encode()
            new.writestr(entry, data)
    return buffer.getvalue()


def _by_one_corner(anchor: re.Match[str]) -> str:
    size = _SIZE.search(anchor[1])
    if size is None or "<xdr:pic>" not in anchor[1]:
        return anchor[0]
    inner = _FAR_CORNER.sub(f"<xdr:ext {size[1]}/>", anchor[1])
    return f"<xdr:oneCellAnchor>{inner}</xdr:oneCellAnchor>"
