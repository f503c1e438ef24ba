"""Writing the packed arrays that the program ships."""

import io
import zipfile
from typing import Any

import numpy as np

import resources


def write_arrays(name: str, arrays: dict[str, Any]) -> None:
    """An .npz file, packed harder than numpy packs it and the same on every run."""
    with zipfile.ZipFile(resources.FOLDER / name, "w") as archive:
        for key, array in arrays.items():
            buffer = io.BytesIO()
            np.save(buffer, array)
            archive.writestr(
                zipfile.ZipInfo(f"{key}.npy"), buffer.getvalue(), zipfile.ZIP_DEFLATED, 9
            )


def text_array(text: str) -> Any:
    return np.frombuffer(text.encode(), dtype=np.uint8)
